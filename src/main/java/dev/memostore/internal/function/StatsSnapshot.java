package dev.memostore.internal.function;

import dev.memostore.MemoStats;
import dev.memostore.Reason;
import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.Sizes;
import dev.memostore.internal.text.Words;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** A snapshot of counters, which are named as in the totals that a store saves. */
public record StatsSnapshot(Map<String, Long> counts, long entries, long bytes)
    implements MemoStats {
  static final String MEMORY_HITS = "memory hits";
  static final String DISK_HITS = "disk hits";
  static final String REMOTE_HITS = "remote hits";
  public static final String MISSES = "misses";
  static final String WRITES = "writes";
  static final String EVICTIONS = "evictions";
  static final String FAULTS = "faults";
  static final String MISMATCHES = "mismatches";
  static final String SAVED_MICROS = "saved micros";
  static final String HIT_MICROS = "hit micros";
  static final String MISS_MICROS = "miss micros";
  static final String COMPUTE_MICROS = "compute micros";
  static final String TOO_QUICK_NANOS = "too quick nanos";

  public StatsSnapshot {
    counts = Map.copyOf(counts);
  }

  static String skipped(Reason reason) {
    return "skipped " + reason.name();
  }

  private long count(String name) {
    return counts.getOrDefault(name, 0L);
  }

  @Override
  public long hits() {
    return memoryHits() + diskHits() + remoteHits();
  }

  @Override
  public long memoryHits() {
    return count(MEMORY_HITS);
  }

  @Override
  public long diskHits() {
    return count(DISK_HITS);
  }

  @Override
  public long remoteHits() {
    return count(REMOTE_HITS);
  }

  @Override
  public long misses() {
    return count(MISSES);
  }

  @Override
  public long writes() {
    return count(WRITES);
  }

  @Override
  public Map<Reason, Long> skips() {
    Map<Reason, Long> skips = new EnumMap<>(Reason.class);
    for (Reason reason : Reason.values()) {
      if (count(skipped(reason)) > 0) {
        skips.put(reason, count(skipped(reason)));
      }
    }
    return Collections.unmodifiableMap(skips);
  }

  @Override
  public long tooQuick() {
    return count(skipped(Reason.TOO_QUICK));
  }

  @Override
  public Duration tooQuickTime() {
    return Duration.ofNanos(count(TOO_QUICK_NANOS));
  }

  @Override
  public Duration timeSaved() {
    return micros(Math.max(0, count(SAVED_MICROS) - count(HIT_MICROS)));
  }

  /** By how much the hits took longer than computing. */
  public Duration timeLost() {
    return micros(Math.max(0, count(HIT_MICROS) - count(SAVED_MICROS)));
  }

  /** The time in the function's own code, and in the memoized functions that it calls. */
  public Duration timeComputed() {
    return micros(count(COMPUTE_MICROS));
  }

  /** The time of keying, restoring and storing. */
  public Duration timeInStore() {
    return micros(count(HIT_MICROS) + count(MISS_MICROS));
  }

  private static Duration micros(long count) {
    return Duration.of(count, ChronoUnit.MICROS);
  }

  @Override
  public long evictions() {
    return count(EVICTIONS);
  }

  @Override
  public long faults() {
    return count(FAULTS);
  }

  @Override
  public long mismatches() {
    return count(MISMATCHES);
  }

  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ");
    String remote = remoteHits() > 0 ? ", " + remoteHits() + " remote" : "";
    text.add(
        "hits " + hits() + " (" + memoryHits() + " memory, " + diskHits() + " disk" + remote + ")");
    text.add("misses " + misses()).add("writes " + writes());
    for (Map.Entry<Reason, Long> skip : skips().entrySet()) {
      String time =
          skip.getKey() == Reason.TOO_QUICK ? " (" + Durations.format(tooQuickTime()) + ")" : "";
      text.add(Words.of(skip.getKey()) + " " + skip.getValue() + time);
    }
    for (String name : List.of(EVICTIONS, FAULTS, MISMATCHES)) {
      if (count(name) > 0) {
        text.add(name + " " + count(name));
      }
    }
    text.add("saved " + Durations.format(timeSaved()));
    if (timeLost().toMillis() > 0) {
      text.add("lost " + Durations.format(timeLost()));
    }
    return text.add("entries " + entries + " (" + Sizes.format(bytes) + ")").toString();
  }
}
