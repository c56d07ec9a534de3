package dev.memostore.internal.decorate;

import dev.memostore.Body;
import dev.memostore.Explanation;
import dev.memostore.Memo2;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.key.Subject;
import java.time.Duration;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A lambda of two arguments, memoized. */
@SuppressWarnings({"unchecked", "NullAway"}) // Types are erased on the way along the call path.
public final class Handle2<
        A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
    extends Handle<R> implements Memo2<A, B, R> {
  public Handle2(Engine engine, MemoFunction function, Subject subject, Conditions conditions) {
    super(engine, function, subject, conditions);
  }

  @Override
  public @Nullable Object invoke(@Nullable Object[] args) throws Exception {
    return subject.target() instanceof Body.Function2
        ? ((Body.Function2<A, B, R>) subject.target()).apply((A) args[0], (B) args[1])
        : ((Body.Recursive2<A, B, R>) subject.target()).apply(this, (A) args[0], (B) args[1]);
  }

  @Override
  public R apply(A a, B b) {
    return callWith(a, b);
  }

  @Override
  public R refresh(A a, B b) {
    return refreshWith(a, b);
  }

  @Override
  public R bypass(A a, B b) {
    return bypassWith(a, b);
  }

  @Override
  public boolean invalidate(A a, B b) {
    return invalidateWith(a, b);
  }

  @Override
  public boolean isStored(A a, B b) {
    return isStoredWith(a, b);
  }

  @Override
  public Explanation explain(A a, B b) {
    return explainWith(a, b);
  }

  @Override
  public Memo2<A, B, R> maxAge(Duration age) {
    return new Handle2<>(engine, function, subject, conditions.withMaxAge(age));
  }

  @Override
  public Memo2<A, B, R> when(BiPredicate<? super A, ? super B> condition) {
    Objects.requireNonNull(condition, "condition");
    return new Handle2<>(
        engine,
        function,
        subject,
        conditions.withWhen(
            (PortablePredicate<@Nullable Object[]>)
                args -> condition.test((A) args[0], (B) args[1])));
  }

  @Override
  public Memo2<A, B, R> keepIf(Predicate<? super R> condition) {
    return new Handle2<>(engine, function, subject, keeping(condition));
  }
}
