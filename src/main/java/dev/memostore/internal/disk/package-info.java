/** The store's directory: journal, tables, blobs, locks and eviction. Knows bytes only. */
@NullMarked
package dev.memostore.internal.disk;

import org.jspecify.annotations.NullMarked;
