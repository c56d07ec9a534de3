package dev.memostore.internal.call;

import dev.memostore.internal.key.Subject;
import org.jspecify.annotations.Nullable;

/** A function bound to its state: what every decorator hands to the call path. */
public abstract class Target {
  public final MemoFunction function;
  public final Subject subject;
  public final Conditions conditions;

  protected Target(MemoFunction function, Subject subject, Conditions conditions) {
    this.function = function;
    this.subject = subject;
    this.conditions = conditions;
  }

  /** Runs the user's code. */
  protected abstract @Nullable Object invoke(@Nullable Object[] args) throws Throwable;

  /** For a result that names its own code: what has changed in that code, or null if nothing. */
  protected @Nullable String changedCodeOf(@Nullable Object result) {
    return null;
  }

  final long maxAgeMillis() {
    return Math.min(function.options.ttlMillis(), conditions.maxAgeMillis());
  }
}
