package dev.memostore.internal.decorate;

import dev.memostore.Body;
import dev.memostore.Explanation;
import dev.memostore.Memo0;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.key.Subject;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A lambda without arguments, memoized. */
@SuppressWarnings({"unchecked", "NullAway"}) // Types are erased on the way along the call path.
public final class Handle0<R extends @Nullable Object> extends Handle<R> implements Memo0<R> {
  public Handle0(Engine engine, MemoFunction function, Subject subject, Conditions conditions) {
    super(engine, function, subject, conditions);
  }

  @Override
  public @Nullable Object invoke(@Nullable Object[] args) throws Throwable {
    return ((Body.Call<R, ?>) subject.target()).call();
  }

  @Override
  public R get() {
    return callWith();
  }

  @Override
  public R refresh() {
    return refreshWith();
  }

  @Override
  public R bypass() {
    return bypassWith();
  }

  @Override
  public boolean invalidate() {
    return invalidateWith();
  }

  @Override
  public boolean isStored() {
    return isStoredWith();
  }

  @Override
  public Explanation explain() {
    return explainWith();
  }

  @Override
  public Memo0<R> maxAge(Duration age) {
    return new Handle0<>(engine, function, subject, conditions.withMaxAge(age));
  }

  @Override
  public Memo0<R> keepIf(Predicate<? super R> condition) {
    return new Handle0<>(engine, function, subject, keeping(condition));
  }
}
