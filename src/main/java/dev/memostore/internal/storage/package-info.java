/**
 * What goes around a value on disk. Start at {@code DiskTier}, which adds encryption. {@code
 * PayloadPrefix} stands in front of each value, and {@code Notes} are the small records beside
 * results.
 */
@NullMarked
package dev.memostore.internal.storage;

import org.jspecify.annotations.NullMarked;
