package dev.memostore.internal.decorate;

import dev.memostore.Body;
import dev.memostore.Explanation;
import dev.memostore.Memo3;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.key.Subject;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A lambda of three arguments, memoized. */
@SuppressWarnings({"unchecked", "NullAway"}) // Types are erased on the way along the call path.
public final class Handle3<
        A extends @Nullable Object,
        B extends @Nullable Object,
        C extends @Nullable Object,
        R extends @Nullable Object>
    extends Handle<R> implements Memo3<A, B, C, R> {
  public Handle3(Engine engine, MemoFunction function, Subject subject, Conditions conditions) {
    super(engine, function, subject, conditions);
  }

  @Override
  public @Nullable Object invoke(@Nullable Object[] args) throws Exception {
    return subject.target() instanceof Body.Function3
        ? ((Body.Function3<A, B, C, R>) subject.target())
            .apply((A) args[0], (B) args[1], (C) args[2])
        : ((Body.Recursive3<A, B, C, R>) subject.target())
            .apply(this, (A) args[0], (B) args[1], (C) args[2]);
  }

  @Override
  public R apply(A a, B b, C c) {
    return callWith(a, b, c);
  }

  @Override
  public R refresh(A a, B b, C c) {
    return refreshWith(a, b, c);
  }

  @Override
  public R bypass(A a, B b, C c) {
    return bypassWith(a, b, c);
  }

  @Override
  public boolean invalidate(A a, B b, C c) {
    return invalidateWith(a, b, c);
  }

  @Override
  public boolean isStored(A a, B b, C c) {
    return isStoredWith(a, b, c);
  }

  @Override
  public Explanation explain(A a, B b, C c) {
    return explainWith(a, b, c);
  }

  @Override
  public Memo3<A, B, C, R> maxAge(Duration age) {
    return new Handle3<>(engine, function, subject, conditions.withMaxAge(age));
  }

  @Override
  public Memo3<A, B, C, R> when(Condition<? super A, ? super B, ? super C> condition) {
    Objects.requireNonNull(condition, "condition");
    return new Handle3<>(
        engine,
        function,
        subject,
        conditions.withWhen(
            (PortablePredicate<@Nullable Object[]>)
                args -> condition.test((A) args[0], (B) args[1], (C) args[2])));
  }

  @Override
  public Memo3<A, B, C, R> keepIf(Predicate<? super R> condition) {
    return new Handle3<>(engine, function, subject, keeping(condition));
  }
}
