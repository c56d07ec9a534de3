package dev.memostore.internal.call.tier;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.storage.DiskTier;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** In refresh mode, tells the results of earlier runs from those of this one. */
public final class RefreshMode {
  private final Freshness freshness;
  private final long startedAt;

  /** The results that were there at the start, with a later time from a clock that was ahead. */
  private final Set<Header> datedLater = new HashSet<>();

  public RefreshMode(Freshness freshness, @Nullable DiskTier diskTier) {
    this.freshness = freshness;
    this.startedAt = freshness.clock.millis();
    if (diskTier != null) {
      diskTier
          .disk()
          .inventory()
          .forEach(
              entry -> {
                if (entry.header().createdAt() > startedAt) {
                  datedLater.add(entry.header());
                }
              });
    }
  }

  boolean replaces(Header header) {
    return header.createdAt() <= startedAt
        || freshness.isAhead(header.createdAt())
        || datedLater.contains(header);
  }
}
