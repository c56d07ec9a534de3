package dev.memostore.internal.call;

import dev.memostore.LazyValue;
import dev.memostore.Reason;
import dev.memostore.internal.call.path.CallExecution;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.Decorator;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** A call whose result is held, with what it depends on, so that it is keyed only once. */
public final class LazyCall<R extends @Nullable Object> implements LazyValue<R>, Decorator {
  private static final @Nullable Object[] NO_ARGS = {};

  private final Engine engine;
  private final Target target;
  private final ReentrantLock lock = new ReentrantLock();
  private volatile @Nullable Held held;

  private record Held(
      @Nullable Object value, @Nullable CallKey key, Computation computation, long mark) {}

  public LazyCall(Engine engine, Target target) {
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
    passOn(current, Computation.current());
    return (R) current.value();
  }

  private boolean isValid(Held current) {
    return current.mark() >= target.function.activity.clearedAt
        && !engine.freshness.hasPassed(current.computation().expiresAt())
        && !(current.value() instanceof CompletableFuture<?> future
            && future.isCompletedExceptionally());
  }

  private Held load() {
    lock.lock();
    @Nullable Computation[] slot = Computation.slot();
    Computation caller = slot[0];
    Computation computation = new Computation(engine.freshness.probe, caller, false);
    try {
      Held current = held;
      if (current == null || !isValid(current)) {
        slot[0] = computation;
        current = call(computation);
        computation.settle();
        // What may be incomplete serves this caller alone.
        held = Computation.CUT_SHORT.equals(computation.spoiled()) ? null : current;
      }
      return current;
    } catch (Throwable thrown) {
      if (caller != null) {
        caller.inherit(computation);
      }
      throw Unchecked.of(thrown);
    } finally {
      slot[0] = caller;
      lock.unlock();
    }
  }

  private Held call(Computation computation) throws Throwable {
    CallPath path = engine.path;
    long mark = engine.tiers.removals.mark();
    if (!path.memoizes(target, NO_ARGS)) {
      return new Held(path.bypass(target, NO_ARGS), null, computation, mark);
    }
    CallExecution execution = path.prepare(target, NO_ARGS, Call.Purpose.USE);
    return new Held(path.answer(execution), execution.call.key, computation, mark);
  }

  /** The caller's key holds the state as it is now, which may not be what gave the value. */
  private void passOn(Held current, @Nullable Computation caller) {
    CallKey key = current.key();
    if (caller == null || key == null) {
      return;
    }
    caller.noteCall();
    caller.follow(current.computation());
    String changed = engine.keys.differenceFrom(key, target.subject, NO_ARGS);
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
