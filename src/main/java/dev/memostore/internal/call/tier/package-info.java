/**
 * Memory, disk and the shared tier, as a call uses them. Start at {@code ResultLookup} for reading
 * and {@code ResultWriter} for writing.
 */
@NullMarked
package dev.memostore.internal.call.tier;

import org.jspecify.annotations.NullMarked;
