/**
 * The names of a store's files, and the ways to open, map and lock them. Start at {@code
 * StoreFiles} and {@code FileOps}.
 */
@NullMarked
package dev.memostore.internal.disk.file;

import org.jspecify.annotations.NullMarked;
