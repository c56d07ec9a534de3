/**
 * Turns what the agent reports into a computation's record. Start at {@link
 * dev.memostore.internal.observe.Observation}.
 */
@NullMarked
package dev.memostore.internal.observe;

import org.jspecify.annotations.NullMarked;
