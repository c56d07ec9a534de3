/** Remembers the results of expensive calls on disk. Start at {@code MemoStore}. */
@NullMarked
package dev.memostore;

import org.jspecify.annotations.NullMarked;
