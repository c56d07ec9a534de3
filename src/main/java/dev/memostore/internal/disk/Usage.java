package dev.memostore.internal.disk;

import dev.memostore.internal.disk.table.Tally;
import dev.memostore.internal.entry.Entry;

/** Sums over results. The bytes are those of their payloads. */
public record Usage(long entries, long bytes, long computeNanos) {
  public static final Usage NONE = new Usage(0, 0, 0);

  public static Usage of(Entry entry) {
    return new Usage(1, entry.size(), entry.header().computeNanos());
  }

  static Usage of(Tally tally) {
    return new Usage(tally.results, tally.resultBytes, tally.computeNanos);
  }

  public Usage plus(Usage other) {
    return new Usage(
        entries + other.entries, bytes + other.bytes, computeNanos + other.computeNanos);
  }
}
