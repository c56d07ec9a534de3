package dev.memostore.internal.call;

import dev.memostore.internal.key.CallKey;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * Orders removals against calls, so that memory never keeps a result that was read or begun before
 * its removal. A call takes a mark before it looks; a removal is recorded after the disk has it.
 */
final class Removals {
  private static final int STRIPES = 4096;

  private final Ledgers ledgers;
  private volatile long latest;

  /** By hash of the key. A collision only keeps a result out of memory once. */
  private final AtomicLongArray invalidatedAt = new AtomicLongArray(STRIPES);

  Removals(Ledgers ledgers) {
    this.ledgers = ledgers;
  }

  long mark() {
    return latest;
  }

  /** Of one function, or of all for null. */
  synchronized void cleared(@Nullable String function) {
    long mark = latest + 1;
    for (Ledger ledger : ledgers.named(function)) {
      ledger.clear(mark);
    }
    latest = mark;
  }

  synchronized void invalidated(CallKey key) {
    long mark = latest + 1;
    invalidatedAt.set(stripe(key), mark);
    latest = mark;
  }

  boolean since(long mark, Ledger ledger, CallKey key) {
    return latest != mark && (ledger.clearedAt > mark || invalidatedAt.get(stripe(key)) > mark);
  }

  private static int stripe(CallKey key) {
    return Math.floorMod(key.hashCode(), STRIPES);
  }
}
