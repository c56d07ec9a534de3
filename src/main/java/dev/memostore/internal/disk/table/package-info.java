/** Immutable, sorted files of items. Start at {@code Item} and {@code Table}. */
@NullMarked
package dev.memostore.internal.disk.table;

import org.jspecify.annotations.NullMarked;
