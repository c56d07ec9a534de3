package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The call path in two halves, for a framework that runs the function itself: it looks, and later
 * hands over a result. The time from a miss to the hand-over stands for the compute time.
 */
public final class SplitCalls {
  private final CallPath path;
  private final Tiers tiers;
  private final Lookup lookup;
  private final Runner runner;
  private final Keeper keeper;
  private final Explainer explainer;
  private final Reporter reporter;

  /**
   * The outcome of a look.
   *
   * @param result null for a miss, so the framework must wrap what it keeps
   * @param key null if the call is not memoized
   * @param at when, by {@code System.nanoTime}
   */
  public record Look(@Nullable Object result, @Nullable CallKey key, long at) {}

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

  public Look look(Target target, @Nullable Object[] args) {
    if (!path.memoizes(target, args)) {
      return new Look(null, null, 0);
    }
    Call call = path.prepare(target, args, Call.Purpose.USE);
    if (lookup.find(call) || lookup.findAgain(call)) {
      return new Look(path.reuse(call), call.key, 0);
    }
    reporter.miss(call.function.ledger, () -> explainer.whyMissed(call));
    return new Look(null, call.key, System.nanoTime());
  }

  /**
   * Keeps a result in place of any other.
   *
   * @param miss the look that led to the result, if any
   */
  public void keep(Target target, @Nullable Object[] args, Object result, @Nullable Look miss) {
    if (!path.memoizes(target, args)) {
      return;
    }
    long computeNanos = miss == null ? 0 : System.nanoTime() - miss.at();
    Call call = path.prepare(target, args, Call.Purpose.EXPLAIN);
    call.replaces = miss == null || lookup.findAgain(call) || call.replaces;
    call.purpose = Call.Purpose.USE;
    call.provenance = null;
    call.computeNanos = computeNanos;
    call.caller = Trace.current();
    call.trace = runner.newTrace(call);
    if (miss != null && !Objects.equals(call.key, miss.key())) {
      call.trace.spoil(
          new Verdict(
              Reason.KEY_CHANGED,
              "its key changed during the computation. Change a copy instead."));
    }
    tiers.mark(call, true);
    try {
      keeper.keep(call, result);
    } finally {
      runner.release(call);
    }
  }
}
