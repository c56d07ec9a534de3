package dev.memostore.internal.call.tier;

import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.StoreActivity;
import dev.memostore.internal.key.CallKey;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Orders removals against calls, so that memory never keeps a result that was read or begun before
 * its removal. A call takes a mark before it looks; a removal is recorded after the disk has it.
 */
public final class RemovalMarks {
  private static final int STRIPES = 4096;

  private final StoreActivity activities;
  private volatile long latest;

  /** By function, and hash of the key. A collision only keeps a result out of memory once. */
  private final Map<FunctionActivity, AtomicLongArray> invalidatedAt = new ConcurrentHashMap<>();

  public RemovalMarks(StoreActivity activities) {
    this.activities = activities;
  }

  public long mark() {
    return latest;
  }

  /** Of one function, or of all for null. */
  public synchronized void cleared(@Nullable String function) {
    long mark = latest + 1;
    for (FunctionActivity activity : activities.named(function)) {
      activity.clear(mark);
    }
    latest = mark;
  }

  synchronized void invalidated(FunctionActivity activity, CallKey key) {
    long mark = latest + 1;
    invalidatedAt
        .computeIfAbsent(activity, none -> new AtomicLongArray(STRIPES))
        .set(stripe(key), mark);
    latest = mark;
  }

  public boolean since(long mark, FunctionActivity activity, CallKey key) {
    if (latest == mark) {
      return false;
    }
    AtomicLongArray stripes = invalidatedAt.get(activity);
    return activity.clearedAt > mark || (stripes != null && stripes.get(stripe(key)) > mark);
  }

  private static int stripe(CallKey key) {
    return Math.floorMod(key.hashCode(), STRIPES);
  }
}
