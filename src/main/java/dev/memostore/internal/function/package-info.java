/**
 * A function and a call of it, as data: what the front ends hand to the call path. Start at {@code
 * Target}, a {@code MemoFunction} bound to its state.
 */
@NullMarked
package dev.memostore.internal.function;

import org.jspecify.annotations.NullMarked;
