package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.call.path.CallExecution;
import dev.memostore.internal.call.path.CallSteps;
import dev.memostore.internal.call.tier.LookupResult.Miss;
import dev.memostore.internal.call.tier.RemovalMark;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.text.Log;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The call path in two halves, for a framework that runs the function itself: it looks, and later
 * hands over a result. The time from a miss to the hand-over stands for the compute time.
 */
public final class SplitCalls {
  private final CallPath path;
  private final CallSteps steps;

  /**
   * The outcome of a look.
   *
   * @param result null for a miss, so the framework must wrap what it keeps
   * @param key null if the call is not memoized
   * @param at when, by {@code System.nanoTime}
   * @param mark if not null, a removal after it keeps the result of this miss out
   */
  public record Look(
      @Nullable Object result, @Nullable CallKey key, long at, @Nullable RemovalMark mark) {}

  SplitCalls(CallPath path, CallSteps steps) {
    this.path = path;
    this.steps = steps;
  }

  /**
   * Looks for a result.
   *
   * @param startsComputing whether what is kept after a miss will be computed from now on, and so
   *     may be older than a removal
   */
  public Look look(Target target, @Nullable Object[] args, boolean startsComputing) {
    if (!path.memoizes(target, args)) {
      return new Look(null, null, 0, null);
    }
    CallExecution execution = path.prepare(target, args, Call.Purpose.USE);
    if (execution.find() || execution.findAgain()) {
      if (startsComputing
          && !steps.audit().isOff()
          && target.function.activity.shouldWarnOf("audit")) {
        Log.warn(
            "The hits of "
                + target.function.name()
                + " are not audited, since the store does not run its method. Use @Cacheable(sync = true).");
      }
      return new Look(path.reuse(execution), execution.call.key, 0, null);
    }
    execution.reportMiss();
    return new Look(
        null,
        execution.call.key,
        System.nanoTime(),
        startsComputing ? steps.tiers().mark(false) : null);
  }

  /**
   * Keeps a result in place of any other.
   *
   * @param miss the look that led to the result, if any
   */
  @Unobserved
  public void keep(Target target, @Nullable Object[] args, Object result, @Nullable Look miss) {
    if (!path.memoizes(target, args)) {
      return;
    }
    long computeNanos = miss == null ? 0 : System.nanoTime() - miss.at();
    Call probe = path.keyed(target, args, Call.Purpose.EXPLAIN);
    boolean replaces =
        miss == null
            || !(steps.lookup().findAnywhere(probe) instanceof Miss found)
            || found.replaces();
    Verdict spoiled =
        miss == null || Objects.equals(probe.key, miss.key())
            ? null
            : new Verdict(
                Reason.KEY_CHANGED,
                "its key changed during the computation. Change a copy instead.");
    CallExecution execution =
        new CallExecution(new Call(target, args, probe.key, Call.Purpose.USE), steps);
    RemovalMark now = steps.tiers().mark(true);
    RemovalMark before = miss == null ? null : miss.mark();
    // What was put since the removal is newer, and stays.
    boolean wasOvertaken = before != null && steps.tiers().wasRemovedSince(before, probe);
    execution.adopt(
        result,
        computeNanos,
        Objects.requireNonNullElse(before, now),
        replaces && !wasOvertaken,
        spoiled);
  }
}
