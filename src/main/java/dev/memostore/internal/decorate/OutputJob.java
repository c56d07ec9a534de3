package dev.memostore.internal.decorate;

import dev.memostore.Body;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.key.Subject;
import org.jspecify.annotations.Nullable;

/** A lambda without a result, which runs for the sake of its outputs. */
public final class OutputJob extends Target {
  public OutputJob(MemoFunction function, Subject subject) {
    super(function, subject, Conditions.NONE);
  }

  @Override
  public @Nullable Object invoke(@Nullable Object[] args) throws Throwable {
    ((Body.Run<?>) subject.target()).run();
    return null;
  }
}
