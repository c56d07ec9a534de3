package dev.memostore;

import dev.memostore.internal.call.Engine;
import dev.memostore.internal.decorate.InterceptedMethods;
import java.lang.reflect.Method;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Where the agent sends the calls of memoized methods. It finds this class by its name. */
final class WovenCalls implements Function<@Nullable Object[], @Nullable Object> {
  private static final Supplier<Engine> GLOBAL = MemoStore.Global.PARTS::engine;

  /** The agent makes one for each class that it has woven. */
  WovenCalls(Predicate<Method> isNamed) {
    InterceptedMethods.alsoMemoize(isNamed);
  }

  @Override
  public @Nullable Object apply(@Nullable Object[] operands) {
    return InterceptedMethods.call(operands, GLOBAL);
  }
}
