package dev.memostore;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Marks a parameter that names what a memoized method writes: a {@code Path} or {@code File}, or an
 * array or collection of them. Each is keyed by name. The call is skipped only while every one,
 * file or directory, is as the method left it.
 */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.PARAMETER)
public @interface Output {}
