package dev.memostore.internal.call;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What a front end in another package needs of a named function, and the API does not show. */
public record Backstage(Engine engine, Options options) {
  private static volatile @Nullable Function<Object, Backstage> door;

  /** Called by the class of named functions as it is initialized, so before one exists. */
  public static void open(Function<Object, Backstage> access) {
    door = access;
  }

  public static Backstage of(Object named) {
    return Objects.requireNonNull(door).apply(named);
  }
}
