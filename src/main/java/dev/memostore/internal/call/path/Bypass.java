package dev.memostore.internal.call.path;

import dev.memostore.MemoException;
import dev.memostore.Reason;
import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.tier.Freshness;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.KeyMaker;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs a function unmemoized, as part of whatever computation calls it. */
public final class Bypass {
  private static final Verdict BYPASSED = Verdict.of(Reason.BYPASSED);

  private final KeyMaker keys;
  private final Freshness freshness;
  private final CallReporter reporter;
  private final boolean takesAll;

  public Bypass(KeyMaker keys, Freshness freshness, CallReporter reporter, boolean takesAll) {
    this.keys = keys;
    this.freshness = freshness;
    this.reporter = reporter;
    this.takesAll = takesAll;
  }

  public boolean takes(Target target, @Nullable Object[] args) {
    Predicate<@Nullable Object[]> when = target.conditions.when();
    return takesAll || (when != null && !when.test(args));
  }

  public @Nullable Object run(Target target, @Nullable Object[] args) throws Throwable {
    FunctionActivity activity = target.function.activity;
    reporter.miss(activity, () -> BYPASSED);
    @Nullable Computation[] slot = Computation.slot();
    Computation caller = slot[0];
    Computation computation = caller == null ? Computation.DISCARDED : caller;
    List<Path> outputs =
        computation == Computation.DISCARDED ? List.of() : passOnInputs(target, args, computation);
    slot[0] = computation;
    try {
      long start = System.nanoTime();
      Object result = target.invoke(args);
      reporter.skipped(target.function, BYPASSED, System.nanoTime() - start);
      for (Path output : outputs) {
        computation.add(DependencyRecord.ofOutput(output));
      }
      return result;
    } finally {
      slot[0] = caller;
    }
  }

  /** The caller relies on the function for its files and ttl even now. Returns its outputs. */
  private List<Path> passOnInputs(Target target, @Nullable Object[] args, Computation caller) {
    caller.expireBy(freshness.expiryFromNow(target));
    try {
      CallKey key = keys.key(target.subject, args);
      caller.addInputsOf(key);
      caller.noteCall();
      Inference.record(new Call(target, args, key, Call.Purpose.USE), caller);
      return key.outputs();
    } catch (MemoException cannotBeKeyed) {
      // Which is one reason to bypass a call.
      return target.subject.outputs();
    }
  }
}
