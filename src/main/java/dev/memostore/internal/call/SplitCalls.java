package dev.memostore.internal.call;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import org.jspecify.annotations.Nullable;

/**
 * The call path in two halves, for a framework that runs the function itself: it looks, and later
 * hands over a result. The time from a miss to the hand-over stands for the compute time.
 */
public final class SplitCalls {
  private static final int MOST_OPEN_MISSES = 10_000;

  private final CallPath path;
  private final Tiers tiers;
  private final Lookup lookup;
  private final Runner runner;
  private final Keeper keeper;
  private final Explainer explainer;
  private final Reporter reporter;
  private @Nullable Cache<CallKey, Long> missedAt;

  /**
   * The outcome of a look.
   *
   * @param result null for a miss, so the framework must wrap what it keeps
   * @param key null if the call is not memoized
   */
  public record Look(@Nullable Object result, @Nullable CallKey key) {}

  SplitCalls(
      CallPath path,
      Tiers tiers,
      Lookup lookup,
      Runner runner,
      Keeper keeper,
      Explainer explainer,
      Reporter reporter) {
    this.path = path;
    this.tiers = tiers;
    this.lookup = lookup;
    this.runner = runner;
    this.keeper = keeper;
    this.explainer = explainer;
    this.reporter = reporter;
  }

  private synchronized Cache<CallKey, Long> missedAt() {
    if (missedAt == null) {
      missedAt =
          Caffeine.newBuilder().executor(Runnable::run).maximumSize(MOST_OPEN_MISSES).build();
    }
    return missedAt;
  }

  public Look look(Target target, @Nullable Object[] args) {
    if (!path.memoizes(target, args)) {
      return new Look(null, null);
    }
    Call call = path.prepare(target, args, Call.Purpose.USE);
    if (lookup.find(call) || lookup.findAgain(call)) {
      return new Look(path.reuse(call), call.key);
    }
    reporter.miss(call.function.ledger, () -> explainer.whyMissed(call));
    // A result that is only being refreshed is still there, and must be replaced.
    if (!call.replaces) {
      missedAt().put(call.key, System.nanoTime());
    }
    return new Look(null, call.key);
  }

  /**
   * Keeps a result in place of any other.
   *
   * @param timed the function with its threshold, for a result that follows a miss
   * @param untimed the same function with none, for any other
   * @param keyAtLook if known; a result is not filed under a key that has changed since
   */
  public void keep(
      Target timed,
      Target untimed,
      @Nullable Object[] args,
      Object result,
      @Nullable CallKey keyAtLook) {
    if (!path.memoizes(timed, args)) {
      return;
    }
    Call call = path.prepare(timed, args, Call.Purpose.USE);
    if (keyAtLook != null && !keyAtLook.equals(call.key)) {
      String why = "an argument changed during the computation. Change a copy instead.";
      reporter.skipped(call.function.ledger, new Verdict(Reason.KEY_CHANGED, why), 0);
      return;
    }
    Long start = missedAt().asMap().remove(call.key);
    if (start == null) {
      call = new Call(untimed, args, call.key, Call.Purpose.REFRESH, call.mark);
    } else {
      call.computeNanos = System.nanoTime() - start;
    }
    tiers.mark(call, true);
    try {
      keeper.keep(call, result);
    } finally {
      runner.release(call);
    }
  }
}
