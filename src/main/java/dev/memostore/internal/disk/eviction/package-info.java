/**
 * Removes entries in bulk. Start at {@code Pruner}; {@code EvictionPolicy} chooses what goes when
 * the store is full.
 */
@NullMarked
package dev.memostore.internal.disk.eviction;

import org.jspecify.annotations.NullMarked;
