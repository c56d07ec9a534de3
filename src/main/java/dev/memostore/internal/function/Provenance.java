package dev.memostore.internal.function;

import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.entry.Header;
import java.util.List;

/**
 * What decides whether a kept result still holds. Times are epoch milliseconds.
 *
 * @param reads the files that it depends on and that are not in its key
 * @param outputs its declared outputs, as it left them
 */
public record Provenance(
    long createdAt,
    long computeNanos,
    long expiresAt,
    List<FileState> reads,
    List<FileState> outputs) {

  public Provenance(Header header, List<FileState> reads, List<FileState> outputs) {
    this(header.createdAt(), header.computeNanos(), header.expiresAt(), reads, outputs);
  }

  public boolean hasFiles() {
    return !reads.isEmpty() || !outputs.isEmpty();
  }

  /** When it expires for a caller that accepts this age at most. */
  public long expiryWithin(long maxAgeMillis) {
    return Math.min(expiresAt, after(createdAt, maxAgeMillis));
  }

  public static long after(long instant, long millis) {
    long sum = instant + millis;
    return millis == FunctionOptions.NO_LIMIT || sum < instant ? Header.NEVER : sum;
  }
}
