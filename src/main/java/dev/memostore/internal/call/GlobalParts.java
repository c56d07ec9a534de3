package dev.memostore.internal.call;

import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.FunctionOptions;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The inside of the global store. It is an enum's constant, so in another JVM it stands for that
 * JVM's store. Each method opens the store, if that is not open yet.
 */
public interface GlobalParts extends Serializable {
  Engine engine();

  /** A {@code Named}. */
  Object named(FunctionOptions options, @Nullable List<@Nullable Object> key, List<Path> outputs);

  /** A {@code Memo} of so many parameters. */
  Object function(Object named, int arity, Object body, Conditions conditions);

  /** The handler of a proxy from {@code wrap}. */
  Object wrapper(Class<?> type, Object target);
}
