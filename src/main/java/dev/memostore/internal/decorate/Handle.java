package dev.memostore.internal.decorate;

import dev.memostore.Explanation;
import dev.memostore.Memo;
import dev.memostore.MemoStats;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.call.SerialForms;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.key.Decorator;
import dev.memostore.internal.key.Subject;
import java.io.ObjectStreamException;
import java.io.Serializable;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What all memoized functions that users hold have in common. It is its own target, which saves a
 * stack frame at each level of a recursion.
 */
@SuppressWarnings({"unchecked", "NullAway"}) // A result is the body's own R, null or not.
abstract class Handle<R extends @Nullable Object> extends Target implements Memo, Decorator {
  private static final long serialVersionUID = 1L;

  /** A condition, which can be serialized if the user's part of it can. */
  interface PortablePredicate<T extends @Nullable Object> extends Predicate<T>, Serializable {}

  final Engine engine;

  Handle(Engine engine, MemoFunction function, Subject subject, Conditions conditions) {
    super(function, subject, conditions);
    this.engine = engine;
  }

  final R callWith(@Nullable Object... args) {
    try {
      return (R) engine.path.call(this, args, null);
    } catch (Throwable thrown) {
      throw Unchecked.of(thrown);
    }
  }

  final R refreshWith(@Nullable Object... args) {
    try {
      return (R) engine.path.refresh(this, args);
    } catch (Throwable thrown) {
      throw Unchecked.of(thrown);
    }
  }

  final R bypassWith(@Nullable Object... args) {
    try {
      return (R) engine.path.bypass(this, args);
    } catch (Throwable thrown) {
      throw Unchecked.of(thrown);
    }
  }

  final boolean invalidateWith(@Nullable Object... args) {
    return engine.controls.invalidate(this, args);
  }

  final boolean isStoredWith(@Nullable Object... args) {
    return engine.controls.isStored(this, args);
  }

  final Explanation explainWith(@Nullable Object... args) {
    return engine.controls.explain(this, args);
  }

  final Conditions keeping(Predicate<? super R> condition) {
    Objects.requireNonNull(condition, "condition");
    return conditions.withKeepIf(
        (PortablePredicate<@Nullable Object>) result -> condition.test((R) result));
  }

  @Override
  public final String name() {
    return function.name();
  }

  @Override
  public final MemoStats stats() {
    return engine.controls.stats(name());
  }

  @Override
  public final void clear() {
    engine.controls.clear(name());
  }

  @Override
  public final Object behind() {
    return inKey();
  }

  @Override
  public final String toString() {
    return "memoized " + name();
  }

  Object writeReplace() throws ObjectStreamException {
    Object named = SerialForms.ofNamed(engine, function.options, subject.key(), subject.outputs());
    return new SerialForms.OfFunction(
        SerialForms.partsOf(engine),
        named,
        function.signature().parameters().size(),
        subject.target(),
        conditions);
  }
}
