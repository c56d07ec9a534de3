/**
 * All that changes a store under its lock. Start at {@code Transactions} and {@code ItemWriter};
 * {@code Compactor} folds the journal into tables.
 */
@NullMarked
package dev.memostore.internal.disk.write;

import org.jspecify.annotations.NullMarked;
