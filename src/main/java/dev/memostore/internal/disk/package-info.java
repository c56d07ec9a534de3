/**
 * The store's directory, which knows bytes only. Start at {@code Disk}; docs/format.md describes
 * the files. {@code Claims} lets one caller at a time compute a key.
 */
@NullMarked
package dev.memostore.internal.disk;

import org.jspecify.annotations.NullMarked;
