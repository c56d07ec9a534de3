package dev.memostore.internal.function;

import dev.memostore.internal.key.CallKey;
import org.jspecify.annotations.Nullable;

/** Times the store's own work for one call, and keeps it out of the time of the call's callers. */
public final class CallTimer {
  /** For each thread, the time so far that a program without the store would not have taken. */
  private static final ThreadLocal<long[]> OVERHEAD = ThreadLocal.withInitial(() -> new long[1]);

  private final CallCosts costs;
  private long startedAt;
  private long nanos;
  private long keyNanos;
  private long nestedNanos;

  private CallTimer(CallCosts costs) {
    this.costs = costs;
  }

  /** Null if the key is not worth timing. */
  public static @Nullable CallTimer beforeKey(CallCosts costs) {
    return costs.timesKeys() ? new CallTimer(costs).start() : null;
  }

  /** For a call that is no plain memory hit. Null if it is not worth timing. */
  public static @Nullable CallTimer afterKey(
      CallCosts costs, CallKey key, @Nullable CallTimer keying) {
    boolean isWanted = costs.timesCallWith(key);
    if (keying != null) {
      return keying.keyed();
    }
    return isWanted ? new CallTimer(costs) : null;
  }

  public CallTimer start() {
    startedAt = System.nanoTime();
    return this;
  }

  public void stop() {
    nanos += System.nanoTime() - startedAt;
  }

  public CallTimer keyed() {
    stop();
    keyNanos = nanos;
    return this;
  }

  public long nanos() {
    return nanos;
  }

  public long keyNanos() {
    return keyNanos;
  }

  /** The user's code begins, on this thread. */
  public void enter() {
    stop();
    nestedNanos = -OVERHEAD.get()[0];
  }

  /** The user's code has left this thread. */
  public void leave() {
    nestedNanos += OVERHEAD.get()[0];
  }

  /** The store's work for the calls that the user's code made. */
  public long nestedNanos() {
    return nestedNanos;
  }

  /** To its caller, a hit stands for the computation, as far as it takes no longer. */
  public void endAsHit(long computeNanos) {
    costs.addHit(nanos, keyNanos);
    OVERHEAD.get()[0] += Math.max(0, nanos - computeNanos);
  }

  public void endAsMiss() {
    stop();
    costs.addMiss(nanos);
    OVERHEAD.get()[0] += nanos;
  }
}
