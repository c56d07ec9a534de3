package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.call.path.CallExecution;
import dev.memostore.internal.call.path.CallSteps;
import dev.memostore.internal.call.tier.LookupResult.Miss;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.key.CallKey;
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
   */
  public record Look(@Nullable Object result, @Nullable CallKey key, long at) {}

  SplitCalls(CallPath path, CallSteps steps) {
    this.path = path;
    this.steps = steps;
  }

  public Look look(Target target, @Nullable Object[] args) {
    if (!path.memoizes(target, args)) {
      return new Look(null, null, 0);
    }
    CallExecution execution = path.prepare(target, args, Call.Purpose.USE);
    if (execution.find() || execution.findAgain()) {
      return new Look(path.reuse(execution), execution.call.key, 0);
    }
    execution.reportMiss();
    return new Look(null, execution.call.key, System.nanoTime());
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
    execution.adopt(result, computeNanos, replaces, spoiled);
  }
}
