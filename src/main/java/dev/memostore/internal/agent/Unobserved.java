package dev.memostore.internal.agent;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks the store's own work: what the method reads and writes belongs to no computation, nor do
 * the tasks that it starts. The agent weaves that in, so without the agent it costs nothing.
 */
@Retention(RetentionPolicy.CLASS)
@Target(ElementType.METHOD)
public @interface Unobserved {}
