package dev.memostore.internal.call;

import dev.memostore.LazyValue;
import dev.memostore.Reason;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.Decorator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A call whose result is held, with what it depends on, so that it is keyed only once. */
public final class HeldCall<R extends @Nullable Object> implements LazyValue<R>, Decorator {
  private static final @Nullable Object[] NO_ARGS = {};

  private final Engine engine;
  private final Target target;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable Held held;

  private record Held(@Nullable Object value, @Nullable CallKey key, Trace trace, long mark) {}

  public HeldCall(Engine engine, Target target) {
    this.engine = engine;
    this.target = target;
  }

  @Override
  @SuppressWarnings({"unchecked", "NullAway"}) // The value is the body's own R, null or not.
  public R get() {
    Held current = held;
    if (current == null || !isValid(current)) {
      current = load();
    }
    passOn(current, Trace.current());
    return (R) current.value();
  }

  private boolean isValid(Held current) {
    return current.mark() >= target.function.ledger.clearedAt
        && !engine.freshness.hasPassed(current.trace().expiresAt())
        && !(current.value() instanceof CompletableFuture<?> future
            && future.isCompletedExceptionally());
  }

  private Held load() {
    lock.lock();
    @Nullable Trace[] slot = Trace.slot();
    Trace caller = slot[0];
    Trace trace = new Trace(engine.freshness.digests, caller, false);
    try {
      Held current = held;
      if (current == null || !isValid(current)) {
        slot[0] = trace;
        current = call(trace);
        trace.settle();
        held = current;
      }
      return current;
    } catch (Throwable thrown) {
      if (caller != null) {
        caller.inherit(trace);
      }
      throw Unchecked.of(thrown);
    } finally {
      slot[0] = caller;
      lock.unlock();
    }
  }

  private Held call(Trace trace) throws Throwable {
    CallPath path = engine.path;
    long mark = engine.tiers.removals.mark();
    if (!path.memoizes(target, NO_ARGS)) {
      return new Held(path.bypass(target, NO_ARGS), null, trace, mark);
    }
    Call call = path.prepare(target, NO_ARGS, Call.Purpose.USE);
    return new Held(path.answer(call), call.key, trace, mark);
  }

  /** The caller's key holds the state as it is now, which may not be what gave the value. */
  private void passOn(Held current, @Nullable Trace caller) {
    CallKey key = current.key();
    if (caller == null || key == null) {
      return;
    }
    caller.follow(current.trace());
    String changed = engine.keys.changeSince(key, target.subject, NO_ARGS);
    if (changed != null) {
      caller.spoil(
          new Verdict(
              Reason.KEY_CHANGED,
              "it used the lazy value "
                  + target.function.name()
                  + ", of which "
                  + changed
                  + " has changed since. Call reset() after such a change."));
    }
  }

  @Override
  public void reset() {
    lock.lock();
    try {
      held = null;
      engine.controls.forget(target, NO_ARGS);
    } finally {
      lock.unlock();
    }
  }

  @Override
  public Object behind() {
    return target.inKey();
  }
}
