package dev.memostore.internal.call;

import dev.memostore.MemoException;
import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.KeyMaker;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Runs a function unmemoized, as part of whatever computation calls it. */
final class Bypass {
  private static final Verdict BYPASSED = Verdict.of(Reason.BYPASSED);

  private final KeyMaker keys;
  private final Freshness freshness;
  private final Reporter reporter;
  private final boolean takesAll;

  Bypass(KeyMaker keys, Freshness freshness, Reporter reporter, boolean takesAll) {
    this.keys = keys;
    this.freshness = freshness;
    this.reporter = reporter;
    this.takesAll = takesAll;
  }

  boolean takes(Target target, @Nullable Object[] args) {
    Predicate<@Nullable Object[]> when = target.conditions.when();
    return takesAll || (when != null && !when.test(args));
  }

  @Nullable Object run(Target target, @Nullable Object[] args) throws Throwable {
    Ledger ledger = target.function.ledger;
    reporter.miss(ledger, () -> BYPASSED);
    @Nullable Trace[] slot = Trace.slot();
    Trace caller = slot[0];
    Trace trace = caller == null ? Trace.DISCARDED : caller;
    List<Path> outputs = trace == Trace.DISCARDED ? List.of() : passOnInputs(target, args, trace);
    slot[0] = trace;
    try {
      long start = System.nanoTime();
      Object result = target.invoke(args);
      reporter.skipped(ledger, BYPASSED, System.nanoTime() - start);
      outputs.forEach(trace::dependsOn);
      return result;
    } finally {
      slot[0] = caller;
    }
  }

  /** The caller relies on the function for its files and ttl even now. Returns its outputs. */
  private List<Path> passOnInputs(Target target, @Nullable Object[] args, Trace caller) {
    caller.expireBy(freshness.expiryFromNow(target));
    try {
      CallKey key = keys.key(target.subject, args);
      caller.add(key.inputs());
      return key.outputs();
    } catch (MemoException cannotBeKeyed) {
      // Which is one reason to bypass a call.
      return target.subject.outputs();
    }
  }
}
