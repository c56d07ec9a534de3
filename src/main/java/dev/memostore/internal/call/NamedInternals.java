package dev.memostore.internal.call;

import dev.memostore.internal.function.FunctionOptions;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a front end in another package needs of a named function, and the API does not show. */
public record NamedInternals(Engine engine, FunctionOptions options) {
  private static volatile @Nullable Function<Object, NamedInternals> door;

  /** Called by the class of named functions as it is initialized, so before one exists. */
  public static void open(Function<Object, NamedInternals> access) {
    door = access;
  }

  public static NamedInternals of(Object named) {
    return Objects.requireNonNull(door).apply(named);
  }
}
