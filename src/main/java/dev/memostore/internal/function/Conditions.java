package dev.memostore.internal.function;

import dev.memostore.internal.text.Durations;
import java.io.Serializable;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What one view of a function asks of its calls and results, none of which is in the key.
 *
 * @param when null to memoize every call
 * @param keepIf null to keep every result
 */
public record Conditions(
    @Nullable Predicate<@Nullable Object[]> when,
    @Nullable Predicate<@Nullable Object> keepIf,
    long maxAgeMillis)
    implements Serializable {
  public static final Conditions NONE = new Conditions(null, null, FunctionOptions.NO_LIMIT);

  public Conditions withWhen(Predicate<@Nullable Object[]> test) {
    return new Conditions(test, keepIf, maxAgeMillis);
  }

  public Conditions withKeepIf(Predicate<@Nullable Object> test) {
    return new Conditions(when, test, maxAgeMillis);
  }

  public Conditions withMaxAge(Duration age) {
    return new Conditions(when, keepIf, Durations.millis(Durations.notNegative("maxAge", age)));
  }
}
