package dev.memostore.internal.key.statics;

import java.util.function.LongSupplier;

/**
 * Says when to read a setting again that is too large to compare on every call. Reading takes what
 * it needs at first, and later a fixed share of the time. A change gets a new ration, so a setting
 * that keeps changing is read on every call.
 */
final class RereadRation {
  private static final long ALLOWANCE_NANOS = 250_000_000;

  /** These cost nothing, so that a job of a few calls is right whatever the size. */
  private static final int FREE_READINGS = 4;

  /** The time that must pass for each unit that is spent on reading. */
  private static final int PAUSE = 50;

  private final LongSupplier nanoTime;
  private volatile long dueAt;
  private volatile boolean hasSkipped;
  private int freeReadings = FREE_READINGS;

  RereadRation(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    this.dueAt = earliest();
  }

  /** If not, the caller trusts the last reading. */
  boolean isDue() {
    boolean isDue = nanoTime.getAsLong() - dueAt >= 0;
    if (!isDue && !hasSkipped) {
      hasSkipped = true;
    }
    return isDue;
  }

  /** Notes a reading that found no change. */
  synchronized void spend(long nanos) {
    if (freeReadings > 0) {
      freeReadings--;
      return;
    }
    long earliest = earliest();
    dueAt = (dueAt - earliest < 0 ? earliest : dueAt) + PAUSE * nanos;
    hasSkipped = false;
  }

  /** Whether a call has trusted the last reading without a look. */
  boolean hasSkipped() {
    return hasSkipped;
  }

  private long earliest() {
    return nanoTime.getAsLong() - PAUSE * ALLOWANCE_NANOS;
  }
}
