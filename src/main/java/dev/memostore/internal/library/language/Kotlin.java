package dev.memostore.internal.library.language;

import dev.memostore.internal.library.Language;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Kotlin's standard library and kotlinx.coroutines. */
public final class Kotlin implements Language {
  private static final String MAP_BUILDER = "kotlin.collections.builders.MapBuilder";

  @Override
  public boolean owns(Class<?> type) {
    return type.getName().startsWith("kotlin.");
  }

  @Override
  public boolean wrote(Class<?> type) {
    return Arrays.stream(type.getDeclaredAnnotations())
        .anyMatch(annotation -> annotation.annotationType().getName().equals("kotlin.Metadata"));
  }

  @Override
  public String advice(Advice topic, Class<?> type) {
    return switch (topic) {
      case OPEN_CLASS -> "Declare it as an open class, and its @Memoize functions as open";
      case OPEN_METHOD -> "Declare it as open";
      case KNOWN_LAMBDA ->
          "Put @JvmSerializableLambda before the lambda, pass a function reference such as ::load, or make the function that takes it inline and the parameter crossinline.";
      case NOT_KEY_FIELD -> "the property @field:NotKey";
    };
  }

  /** Not any scope, since the user's classes may be one. */
  @Override
  public Set<String> plumbing() {
    return Set.of(
        "kotlinx.coroutines.BlockingCoroutine",
        "kotlinx.coroutines.CoroutineDispatcher",
        "kotlinx.coroutines.StandaloneCoroutine",
        "kotlinx.coroutines.internal.ContextScope",
        "kotlinx.coroutines.internal.ScopeCoroutine",
        "kotlinx.coroutines.sync.Mutex",
        "kotlinx.coroutines.sync.Semaphore");
  }

  @Override
  public @Nullable Futures futuresOf(Class<?> type) {
    return type.getName().equals("kotlinx.coroutines.Deferred")
        ? ConvertedFutures.by(
            "kotlinx.coroutines.future.FutureKt", "asCompletableFuture", "asDeferred", type)
        : null;
  }

  @Override
  public @Nullable Suspending suspendingOf(Method method) {
    Class<?>[] parameters = method.getParameterTypes();
    boolean suspends =
        method.getReturnType() == Object.class
            && parameters.length > 0
            && parameters[parameters.length - 1].getName().equals(Coroutines.CONTINUATION);
    return suspends ? new SuspendFunction(method) : null;
  }

  @Override
  public boolean isSignal(Object value) {
    return value.getClass().getName().equals("kotlin.coroutines.intrinsics.CoroutineSingletons");
  }

  @Override
  public @Nullable LazyCell cellOf(Class<?> type) {
    return KotlinLazy.of(type);
  }

  @Override
  public boolean isTypeOfCells(Class<?> type) {
    return type.getName().equals("kotlin.Lazy");
  }

  @Override
  public @Nullable Conversion conversionOf(Class<?> type) {
    return KotlinLazy.of(type);
  }

  @Override
  public boolean countsAsNull(Field field) {
    return switch (field.getDeclaringClass().getName()) {
      case MAP_BUILDER -> field.getName().endsWith("View");
      case "kotlin.text.Regex" -> field.getName().equals("_options");
      case "kotlin.collections.AbstractMap" -> field.getName().matches("_keys|_values");
      default -> false;
    };
  }

  @Override
  public @Nullable View keyOf(Class<?> type) {
    return switch (type.getName()) {
      case MAP_BUILDER -> Kotlin::entriesIfLayoutVaries;
      case "kotlin.collections.builders.SetBuilder" -> Kotlin::membersIfLayoutVaries;
      default -> null;
    };
  }

  private static Object membersIfLayoutVaries(Object built) {
    Set<?> set = (Set<?>) built;
    return HashCodes.anyVaries(set) ? new ArrayList<>(set) : built;
  }

  private static Object entriesIfLayoutVaries(Object built) {
    Map<?, ?> map = (Map<?, ?>) built;
    return HashCodes.anyVaries(map.keySet()) ? new LinkedHashMap<>(map) : built;
  }

  @Override
  public @Nullable View collectionOf(Class<?> type) {
    boolean isOne =
        type.getName()
            .matches(
                "kotlin\\.collections\\.(Empty(List|Set|Map)|builders\\.(List|Set|Map)Builder)");
    return isOne
        ? value ->
            value instanceof Map<?, ?> map
                ? new LinkedHashMap<>(map)
                : new ArrayList<>((Collection<?>) value)
        : null;
  }

  @Override
  public @Nullable Equivalent equivalentOf(String owner, String method, String descriptor) {
    return owner.startsWith("kotlin") ? KotlinCalls.TABLE.find(owner, method, descriptor) : null;
  }

  @Override
  public boolean isContext(String internalName) {
    return internalName.equals("kotlin/coroutines/CoroutineContext");
  }
}
