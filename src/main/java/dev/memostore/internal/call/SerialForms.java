package dev.memostore.internal.call;

import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.FunctionOptions;
import java.io.NotSerializableException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What the global store's functions are serialized as: how to make them again, without the store.
 */
public final class SerialForms {
  private record Global(Engine engine, GlobalParts parts) {}

  private static volatile @Nullable Global global;

  private SerialForms() {}

  public static void globalStoreIs(Engine engine, GlobalParts parts) {
    global = new Global(engine, parts);
  }

  public static boolean isGlobal(Engine engine) {
    Global known = global;
    return known != null && known.engine == engine;
  }

  /** Throws unless the engine is the global store's. */
  public static GlobalParts partsOf(Engine engine) throws NotSerializableException {
    if (!isGlobal(engine)) {
      throw new NotSerializableException(
          "This MemoStore and its functions belong to this JVM. Use MemoStore.global(), which in another JVM is that JVM's store, or open the store where it is used.");
    }
    return Objects.requireNonNull(global).parts;
  }

  public static Object ofNamed(
      Engine engine,
      FunctionOptions options,
      @Nullable List<@Nullable Object> key,
      List<Path> outputs)
      throws NotSerializableException {
    return new OfNamed(
        partsOf(engine), options, key, outputs.stream().map(Path::toString).toList());
  }

  private record OfNamed(
      GlobalParts store,
      FunctionOptions options,
      @Nullable List<@Nullable Object> key,
      List<String> outputs)
      implements Serializable {
    Object readResolve() {
      return store.named(options, key, outputs.stream().map(Path::of).toList());
    }
  }

  public record OfFunction(
      GlobalParts store, Object named, int arity, Object body, Conditions conditions)
      implements Serializable {
    Object readResolve() {
      return store.function(named, arity, body, conditions);
    }
  }

  public record OfWrapper(GlobalParts store, Class<?> type, Object target) implements Serializable {
    Object readResolve() {
      return store.wrapper(type, target);
    }
  }
}
