package dev.memostore.internal.key;

import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.walk.Outline;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The outlines of a function's first keys. Making one for every key would slow its hits. */
final class RecentOutlines {
  private static final int KEPT = 4;

  private final Map<Key, Outline> byCall = new ConcurrentHashMap<>();
  private volatile int wanted = KEPT; // A race costs an outline more or less.

  /** An empty outline for the next key, or null if there are enough. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  @Nullable Outline next() {
    if (wanted <= 0) {
      return null;
    }
    wanted--;
    return new Outline();
  }

  void put(CallKey key, Outline outline) {
    byCall.put(key.call(), outline);
  }

  /** Null if none was kept, and then the next keys get one. */
  @Nullable Outline of(CallKey key) {
    Outline outline = byCall.get(key.call());
    if (outline == null) {
      byCall.clear();
      wanted = KEPT;
    }
    return outline;
  }
}
