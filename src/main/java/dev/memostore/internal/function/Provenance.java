package dev.memostore.internal.function;

import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.entry.Header;

/** What decides whether a kept result still holds. Times are epoch milliseconds. */
public record Provenance(
    long createdAt, long computeNanos, long expiresAt, DependencyRecord record) {
  public Provenance(Header header, DependencyRecord record) {
    this(header.createdAt(), header.computeNanos(), header.expiresAt(), record);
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
