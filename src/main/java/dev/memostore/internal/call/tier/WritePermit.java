package dev.memostore.internal.call.tier;

import dev.memostore.internal.entry.Key;
import dev.memostore.internal.shared.SharedTier;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a call found out before it computed, and needs in order to keep the result.
 *
 * @param mark a removal after it keeps the result out
 * @param replaces whether a kept result that is otherwise valid must give way
 * @param variant the key to store under, if not the call's own
 * @param lease the right to publish, if it has been taken yet
 * @param outputStamps of the files that were in its outputs, if it stores their content
 */
public record WritePermit(
    RemovalMark mark,
    boolean replaces,
    @Nullable Key variant,
    SharedTier.@Nullable Lease lease,
    Map<Path, Long> outputStamps) {
  /** For the key as it is now, which has no lease yet. */
  public WritePermit renewed(RemovalMark newMark, boolean stillReplaces) {
    return new WritePermit(newMark, stillReplaces, null, null, outputStamps);
  }
}
