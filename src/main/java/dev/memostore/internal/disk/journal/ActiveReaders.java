package dev.memostore.internal.disk.journal;

import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;

/**
 * Counts the lookups that are inside a state's mapped tables. Threads count on cache lines of their
 * own, so that they do not slow each other down.
 */
final class ActiveReaders {
  private static final int STRIPES = 64;
  private static final int INTS_PER_STRIPE = 32;
  private static final long PATIENCE_NANOS = 2_000_000_000L;

  private final AtomicIntegerArray counts = new AtomicIntegerArray(STRIPES * INTS_PER_STRIPE);
  private volatile boolean shut;

  /** Returns what to pass to {@link #leave}, or -1 if the state has been replaced. */
  @SuppressWarnings("deprecation") // Its successor threadId() is not in JDK 17.
  int enter() {
    int stripe = (int) (Thread.currentThread().getId() & (STRIPES - 1)) * INTS_PER_STRIPE;
    counts.incrementAndGet(stripe);
    if (shut) {
      leave(stripe);
      return -1;
    }
    return stripe;
  }

  void leave(int stripe) {
    counts.decrementAndGet(stripe);
  }

  /**
   * Admits no more readers, and waits for those inside. Returns false if one does not leave, as
   * after a stack overflow; the tables must then stay mapped.
   */
  boolean shut() {
    shut = true;
    long start = System.nanoTime();
    for (int stripe = 0; stripe < counts.length(); stripe += INTS_PER_STRIPE) {
      while (counts.get(stripe) != 0) {
        if (System.nanoTime() - start > PATIENCE_NANOS) {
          return false;
        }
        LockSupport.parkNanos(10_000);
      }
    }
    return true;
  }
}
