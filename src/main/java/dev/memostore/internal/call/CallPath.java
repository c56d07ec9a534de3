package dev.memostore.internal.call;

import dev.memostore.MemoException;
import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.KeyMaker;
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
   * Answers a call. Keying is not a method in front of this one, because another frame at each
   * level would cost a recursion a sixth of its depth.
   *
   * @param keyed the call, if the caller has had to key it already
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

    if (lookup.find(call) && !audit.picks(call)) { // Memory, disk, remote.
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
      keeper.keep(call, result); // Stores it if it was slow.
      return result;
    } catch (Throwable thrown) {
      runner.fail(call, thrown);
      throw thrown;
    } finally {
      runner.release(call);
    }
  }

  @Nullable Object answer(Call call) throws Throwable {
    return call(call.target, call.args, call);
  }

  public @Nullable Object refresh(Target target, @Nullable Object[] args) throws Throwable {
    return memoizes(target, args)
        ? answer(prepare(target, args, Call.Purpose.REFRESH))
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

  /** Answers a call whose equal, {@code first}, has just given this value. */
  @Nullable Object answerAfter(Call first, @Nullable Object value, Call call) throws Throwable {
    return lookup.findUnkept(call, first, value) ? reuse(call) : answer(call);
  }

  @Nullable Object reuse(Call call) {
    reporter.hit(call);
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

  void close() {
    closed = true;
  }
}
