package dev.memostore.internal.decorate;

import dev.memostore.Body;
import dev.memostore.internal.call.Conditions;
import dev.memostore.internal.call.MemoFunction;
import dev.memostore.internal.call.Target;
import dev.memostore.internal.key.Subject;
import org.jspecify.annotations.Nullable;

/** A lambda without a result, which runs for the sake of its outputs. */
public final class Job extends Target {
  public Job(MemoFunction function, Subject subject) {
    super(function, subject, Conditions.NONE);
  }

  @Override
  protected @Nullable Object invoke(@Nullable Object[] args) throws Throwable {
    ((Body.Run<?>) subject.target()).run();
    return null;
  }
}
