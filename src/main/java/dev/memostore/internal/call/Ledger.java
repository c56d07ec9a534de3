package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.shelf.Skip;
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
final class Ledger {
  final String name;
  final MemoryHits memoryHits = new MemoryHits();
  final LongAdder diskHits = new LongAdder();
  final LongAdder remoteHits = new LongAdder();
  final LongAdder misses = new LongAdder();
  final LongAdder writes = new LongAdder();
  final LongAdder evictions = new LongAdder();
  final LongAdder faults = new LongAdder();
  final LongAdder mismatches = new LongAdder();
  // Microseconds, because hits on a long job would overflow a sum of nanoseconds.
  final LongAdder savedMicros = new LongAdder();
  final LongAdder tooQuick = new LongAdder();
  final LongAdder tooQuickNanos = new LongAdder();

  /** The latest removal of all of its results, as a mark of the store's removals. */
  volatile long clearedAt;

  private final Map<Reason, Long> otherSkips = new ConcurrentHashMap<>();
  private final Set<Object> warned = ConcurrentHashMap.newKeySet();

  // A ring without locks: a race loses a skip, and with it only some detail of an explanation.
  private final @Nullable Skip[] recentSkips = new Skip[Skip.MOST];
  private int nextSkip;

  Ledger(String name) {
    this.name = name;
  }

  void countSkip(Reason reason, long computeNanos) {
    if (reason == Reason.TOO_QUICK) {
      tooQuick.increment();
      tooQuickNanos.add(computeNanos);
    } else {
      otherSkips.merge(reason, 1L, Long::sum);
    }
  }

  /** True only the first time for each cause. */
  boolean shouldWarnOf(Object cause) {
    return warned.add(cause);
  }

  void remember(Skip skip) {
    recentSkips[Math.floorMod(nextSkip++, Skip.MOST)] = skip;
  }

  /** Newest first. */
  List<Skip> recentSkips() {
    List<Skip> skips = new ArrayList<>();
    for (int back = 1, next = nextSkip; back <= Skip.MOST; back++) {
      Skip skip = recentSkips[Math.floorMod(next - back, Skip.MOST)];
      if (skip != null) {
        skips.add(skip);
      }
    }
    return skips;
  }

  void clear(long mark) {
    clearedAt = mark;
    Arrays.fill(recentSkips, null);
  }

  Map<String, Long> counts() {
    Map<String, Long> counts = new HashMap<>();
    counts.put(Stats.MEMORY_HITS, memoryHits.count());
    counts.put(Stats.DISK_HITS, diskHits.sum());
    counts.put(Stats.REMOTE_HITS, remoteHits.sum());
    counts.put(Stats.MISSES, misses.sum());
    counts.put(Stats.WRITES, writes.sum());
    counts.put(Stats.EVICTIONS, evictions.sum());
    counts.put(Stats.FAULTS, faults.sum());
    counts.put(Stats.MISMATCHES, mismatches.sum());
    counts.put(Stats.SAVED_MICROS, savedMicros.sum() + memoryHits.savedMicros());
    counts.put(Stats.TOO_QUICK_NANOS, tooQuickNanos.sum());
    counts.put(Stats.skipped(Reason.TOO_QUICK), tooQuick.sum());
    otherSkips.forEach((reason, count) -> counts.put(Stats.skipped(reason), count));
    return counts;
  }
}
