package dev.memostore.internal.call;

import dev.memostore.MemoException;
import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.KeyMaker;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The path of every call: key, memory, disk, remote, claim the key, look again, compute, store if
 * slow. Recursive functions pass here at each level, so it keeps its stack frames few.
 */
public final class CallPath {
  private final KeyMaker keys;
  private final Tiers tiers;
  private final Lookup lookup;
  private final Runner runner;
  private final Keeper keeper;
  private final Audit audit;
  private final Reporter reporter;
  private final AsyncCalls async;
  private final Bypass bypass;
  private volatile boolean closed;

  CallPath(
      KeyMaker keys,
      Tiers tiers,
      Lookup lookup,
      Runner runner,
      Keeper keeper,
      Audit audit,
      Reporter reporter,
      Bypass bypass) {
    this.keys = keys;
    this.tiers = tiers;
    this.lookup = lookup;
    this.runner = runner;
    this.keeper = keeper;
    this.audit = audit;
    this.reporter = reporter;
    this.async = new AsyncCalls(tiers, lookup, runner, keeper, reporter);
    this.bypass = bypass;
  }

  /**
   * Answers a call.
   *
   * @param keyed the call, if the caller has had to key it already. An overload without it would
   *     cost a recursion another frame at each level.
   */
  public @Nullable Object call(Target target, @Nullable Object[] args, @Nullable Call keyed)
      throws Throwable {
    Call call = keyed;
    if (call == null) {
      if (!memoizes(target, args)) {
        return bypass(target, args);
      }
      CallKey key = keyOf(target, args);
      Memory.Held held = plainHit(target, key);
      if (held != null) {
        return held.content;
      }
      call = prepare(target, args, key, Call.Purpose.USE);
    }
    if (isHit(call)) {
      return reuse(call);
    }
    if (call.function.isAsync) {
      return async.call(call);
    }
    try {
      if (runner.claim(call) && lookup.findAgain(call)) {
        return reuse(call);
      }
      runner.begin(call);
      Object result = target.invoke(args);
      runner.end(call);
      keeper.keep(call, result);
      return result;
    } catch (Throwable thrown) {
      runner.fail(call, thrown);
      throw thrown;
    } finally {
      runner.release(call);
    }
  }

  public @Nullable Object refresh(Target target, @Nullable Object[] args) throws Throwable {
    return memoizes(target, args)
        ? call(target, args, prepare(target, args, Call.Purpose.REFRESH))
        : bypass(target, args);
  }

  boolean memoizes(Target target, @Nullable Object[] args) {
    return !bypass.takes(target, args);
  }

  private CallKey keyOf(Target target, @Nullable Object[] args) {
    checkOpen();
    return keys.key(target.subject, args);
  }

  /** The commonest hit and the one that must be quickest: in memory, with nothing to check. */
  private Memory.@Nullable Held plainHit(Target target, CallKey key) {
    Memory.Held held =
        target.isPlain && audit.isOff() ? tiers.memory.get(target.function, key) : null;
    if (held == null || !held.isPlain || target.changedCodeOf(held.content) != null) {
      return null;
    }
    reporter.hit(target.function.ledger, Reason.IN_MEMORY, held.computeNanos);
    return held;
  }

  Call prepare(Target target, @Nullable Object[] args, Call.Purpose purpose) {
    return prepare(target, args, keyOf(target, args), purpose);
  }

  private Call prepare(Target target, @Nullable Object[] args, CallKey key, Call.Purpose purpose) {
    return new Call(target, args, key, purpose, tiers.removals.mark());
  }

  /** For a second caller of a computation whose result was not kept. */
  @Nullable Object copyOf(@Nullable Object result, MemoFunction function) {
    return lookup.copyOf(result, function);
  }

  boolean isHit(Call call) {
    return lookup.find(call) && !audit.picks(call);
  }

  @Nullable Object reuse(Call call) {
    reporter.hit(
        call.function.ledger, call.tier, Objects.requireNonNull(call.provenance).computeNanos());
    if (call.hitHasConditions()) {
      call.passOn(Trace.current());
    }
    return call.function.isAsync ? CompletableFuture.completedFuture(call.result) : call.result;
  }

  public @Nullable Object bypass(Target target, @Nullable Object[] args) throws Throwable {
    checkOpen();
    return bypass.run(target, args);
  }

  void checkOpen() {
    if (closed) {
      throw new MemoException(
          "The store is closed. Keep it open while its functions are in use, or open it again.");
    }
  }

  /** Returns whether it was open. */
  synchronized boolean close() {
    boolean wasOpen = !closed;
    closed = true;
    return wasOpen;
  }
}
