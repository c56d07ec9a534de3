package dev.memostore.internal.function;

import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.LongAdder;

/**
 * Counts memory hits and the time that they saved. Two atomic additions would be a fifth of such a
 * hit, so each of the first few threads gets cells that it alone writes.
 */
public final class MemoryHitCounter {
  private static final int STRIPES = 8;

  /** A cache line for each stripe: the id of its thread, its hits, and its microseconds. */
  private static final int WIDTH = 8;

  private static final int HITS = 1;
  private static final int MICROS = 2;

  private final AtomicLongArray cells = new AtomicLongArray(STRIPES * WIDTH);
  private final LongAdder otherHits = new LongAdder();
  private final LongAdder otherMicros = new LongAdder();

  public void add(long savedMicros) {
    long thread = Thread.currentThread().getId();
    int at = (int) (thread & (STRIPES - 1)) * WIDTH;
    long owner = cells.getPlain(at);
    if (owner == thread || (owner == 0 && cells.compareAndSet(at, 0, thread))) {
      cells.setOpaque(at + HITS, cells.getPlain(at + HITS) + 1);
      cells.setOpaque(at + MICROS, cells.getPlain(at + MICROS) + savedMicros);
    } else {
      otherHits.increment();
      otherMicros.add(savedMicros);
    }
  }

  long count() {
    return otherHits.sum() + sum(HITS);
  }

  long savedMicros() {
    return otherMicros.sum() + sum(MICROS);
  }

  private long sum(int cell) {
    long sum = 0;
    for (int stripe = 0; stripe < STRIPES; stripe++) {
      sum += cells.get(stripe * WIDTH + cell);
    }
    return sum;
  }
}
