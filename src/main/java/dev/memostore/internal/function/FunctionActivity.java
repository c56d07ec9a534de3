package dev.memostore.internal.function;

import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.storage.SkippedCall;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** What one open store knows of the functions of one name: counters, warnings and recent skips. */
public final class FunctionActivity {
  public final String name;
  public final MemoryHitCounter memoryHits = new MemoryHitCounter();
  public final LongAdder diskHits = new LongAdder();
  public final LongAdder remoteHits = new LongAdder();
  public final LongAdder misses = new LongAdder();
  public final LongAdder writes = new LongAdder();
  public final LongAdder evictions = new LongAdder();
  public final LongAdder faults = new LongAdder();
  public final LongAdder mismatches = new LongAdder();
  // Microseconds, because hits on a long job would overflow a sum of nanoseconds.
  public final LongAdder savedMicros = new LongAdder();
  public final CallCosts costs = new CallCosts();
  public final MissCauses missCauses = new MissCauses();
  final LongAdder tooQuick = new LongAdder();
  final LongAdder tooQuickNanos = new LongAdder();

  /** The latest removal of all of its results, as a mark of the store's removals. */
  public volatile long clearedAt;

  private final Map<Reason, Long> otherSkips = new ConcurrentHashMap<>();
  private final Set<Object> warned = ConcurrentHashMap.newKeySet();

  // A ring without locks: a race loses a skip, and with it only some detail of an explanation.
  private final @Nullable Object[] recentSkips = new Object[SkippedCall.MOST];
  private int nextSkip;

  /**
   * A skip whose SHA-1 is taken only if it is among the last, since that costs more than its call
   * did.
   */
  public record QuickSkip(CallKey key, Verdict why) {}

  FunctionActivity(String name) {
    this.name = name;
  }

  public void countSkip(Reason reason, long computeNanos) {
    if (reason == Reason.TOO_QUICK) {
      tooQuick.increment();
      tooQuickNanos.add(computeNanos);
    } else {
      otherSkips.merge(reason, 1L, Long::sum);
    }
  }

  /** By how much its hits have taken longer than computing; negative if they have saved time. */
  public Duration timeLost() {
    return Duration.ofNanos(costs.hitNanos.sum())
        .minus(savedMicros.sum() + memoryHits.savedMicros(), ChronoUnit.MICROS);
  }

  /** True only the first time for each cause. */
  public boolean shouldWarnOf(Object cause) {
    return warned.add(cause);
  }

  public boolean hasWarnedOf(Object cause) {
    return warned.contains(cause);
  }

  public void remember(SkippedCall skip) {
    recentSkips[Math.floorMod(nextSkip++, SkippedCall.MOST)] = skip;
  }

  public void remember(QuickSkip skip) {
    recentSkips[Math.floorMod(nextSkip++, SkippedCall.MOST)] = skip;
  }

  /** Newest first. */
  public List<SkippedCall> recentSkips() {
    List<SkippedCall> skips = new ArrayList<>();
    for (int back = 1, next = nextSkip; back <= SkippedCall.MOST; back++) {
      Object skip = recentSkips[Math.floorMod(next - back, SkippedCall.MOST)];
      if (skip instanceof QuickSkip quick) {
        skips.add(
            new SkippedCall(quick.key().key().high(), quick.why().reason(), quick.why().detail()));
      } else if (skip != null) {
        skips.add((SkippedCall) skip);
      }
    }
    return skips;
  }

  public void clear(long mark) {
    clearedAt = mark;
    Arrays.fill(recentSkips, null);
  }

  public Map<String, Long> counts() {
    Map<String, Long> counts = new HashMap<>();
    counts.put(StatsSnapshot.MEMORY_HITS, memoryHits.count());
    counts.put(StatsSnapshot.DISK_HITS, diskHits.sum());
    counts.put(StatsSnapshot.REMOTE_HITS, remoteHits.sum());
    counts.put(StatsSnapshot.MISSES, misses.sum());
    counts.put(StatsSnapshot.WRITES, writes.sum());
    counts.put(StatsSnapshot.EVICTIONS, evictions.sum());
    counts.put(StatsSnapshot.FAULTS, faults.sum());
    counts.put(StatsSnapshot.MISMATCHES, mismatches.sum());
    counts.put(StatsSnapshot.SAVED_MICROS, savedMicros.sum() + memoryHits.savedMicros());
    counts.put(StatsSnapshot.HIT_MICROS, costs.hitNanos.sum() / 1_000);
    counts.put(StatsSnapshot.MISS_MICROS, costs.missNanos.sum() / 1_000);
    counts.put(StatsSnapshot.COMPUTE_MICROS, costs.computeMicros.sum());
    counts.put(StatsSnapshot.TOO_QUICK_NANOS, tooQuickNanos.sum());
    counts.put(StatsSnapshot.skipped(Reason.TOO_QUICK), tooQuick.sum());
    otherSkips.forEach((reason, count) -> counts.put(StatsSnapshot.skipped(reason), count));
    return counts;
  }
}
