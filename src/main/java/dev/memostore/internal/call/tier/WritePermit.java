package dev.memostore.internal.call.tier;

import dev.memostore.internal.shared.SharedTier;
import org.jspecify.annotations.Nullable;

/**
 * What a call found out before it computed, and needs in order to keep the result.
 *
 * @param mark a removal after it keeps the result out
 * @param replaces whether a kept result that is otherwise valid must give way
 * @param lease the right to publish, if it has been taken yet
 */
public record WritePermit(RemovalMark mark, boolean replaces, SharedTier.@Nullable Lease lease) {}
