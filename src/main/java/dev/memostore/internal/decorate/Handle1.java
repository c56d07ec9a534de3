package dev.memostore.internal.decorate;

import dev.memostore.Body;
import dev.memostore.Explanation;
import dev.memostore.Memo1;
import dev.memostore.Progress;
import dev.memostore.internal.call.Batch;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.key.Subject;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A lambda of one argument, memoized. */
@SuppressWarnings({"unchecked", "NullAway"}) // Types are erased on the way along the call path.
public final class Handle1<A extends @Nullable Object, R extends @Nullable Object> extends Handle<R>
    implements Memo1<A, R> {
  public Handle1(Engine engine, MemoFunction function, Subject subject, Conditions conditions) {
    super(engine, function, subject, conditions);
  }

  @Override
  public @Nullable Object invoke(@Nullable Object[] args) throws Exception {
    return subject.target() instanceof Body.Function1
        ? ((Body.Function1<A, R>) subject.target()).apply((A) args[0])
        : ((Body.Recursive1<A, R>) subject.target()).apply(this, (A) args[0]);
  }

  @Override
  public R apply(A a) {
    return callWith(a);
  }

  @Override
  public R refresh(A a) {
    return refreshWith(a);
  }

  @Override
  public R bypass(A a) {
    return bypassWith(a);
  }

  @Override
  public boolean invalidate(A a) {
    return invalidateWith(a);
  }

  @Override
  public boolean isStored(A a) {
    return isStoredWith(a);
  }

  @Override
  public Explanation explain(A a) {
    return explainWith(a);
  }

  @Override
  public Memo1<A, R> maxAge(Duration age) {
    return new Handle1<>(engine, function, subject, conditions.withMaxAge(age));
  }

  @Override
  public Memo1<A, R> when(Predicate<? super A> condition) {
    Objects.requireNonNull(condition, "condition");
    return new Handle1<>(
        engine,
        function,
        subject,
        conditions.withWhen(
            (PortablePredicate<@Nullable Object[]>) args -> condition.test((A) args[0])));
  }

  @Override
  public Memo1<A, R> keepIf(Predicate<? super R> condition) {
    return new Handle1<>(engine, function, subject, keeping(condition));
  }

  @Override
  public List<R> applyAll(Collection<? extends A> inputs) {
    return applyAll(inputs, Runtime.getRuntime().availableProcessors());
  }

  @Override
  public List<R> applyAll(Collection<? extends A> inputs, int parallelism) {
    return applyAll(inputs, parallelism, progress -> {});
  }

  @Override
  public List<R> applyAll(
      Collection<? extends A> inputs, int parallelism, Consumer<? super Progress> progress) {
    try {
      return (List<R>) new Batch(engine.path, this, inputs, progress).run(parallelism);
    } catch (Throwable thrown) {
      throw Unchecked.of(thrown);
    }
  }
}
