package dev.memostore.spring;

import dev.memostore.internal.library.Reflection;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Proxy;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.support.AopUtils;
import org.springframework.util.ClassUtils;

/**
 * If kotlinx-coroutines-reactor is present, the advice in a proxy sees a suspend function as one
 * that returns a {@code Mono}. Kotlin's classes are the application's, and so are reached by name.
 */
final class SuspendingMonos {
  private static final String BUILDERS = "kotlinx.coroutines.reactor.MonoKt";
  private static final String CONTEXT = "kotlin.coroutines.CoroutineContext";

  /** Spring decides it in this way. */
  static final boolean ARE_EXPECTED =
      ClassUtils.isPresent(BUILDERS, AopUtils.class.getClassLoader());

  /** Takes a continuation as its last argument. */
  interface Suspending {
    @Nullable Object call(@Nullable Object[] args) throws Throwable;
  }

  private SuspendingMonos() {}

  /**
   * Calls the function for each subscriber, in the caller's context. Cancelling reaches it through
   * the subscription.
   */
  static Object of(Suspending function, @Nullable Object[] args)
      throws ReflectiveOperationException {
    Object continuation = Objects.requireNonNull(args[args.length - 1]);
    Object job = load("kotlinx.coroutines.Job").getField("Key").get(null);
    Object context =
        load(CONTEXT)
            .getMethod("minusKey", load(CONTEXT + "$Key"))
            .invoke(Reflection.get(continuation, "getContext"), job);
    Class<?> blocks = load("kotlin.jvm.functions.Function2");
    InvocationHandler block =
        (proxy, method, scopeAndContinuation) -> {
          if (method.getDeclaringClass() == Object.class) {
            return method.invoke(function, scopeAndContinuation);
          }
          @Nullable Object[] own = args.clone();
          own[own.length - 1] = scopeAndContinuation[1];
          return function.call(own);
        };
    return load(BUILDERS)
        .getMethod("mono", load(CONTEXT), blocks)
        .invoke(
            null,
            context,
            Proxy.newProxyInstance(blocks.getClassLoader(), new Class<?>[] {blocks}, block));
  }

  private static Class<?> load(String name) throws ClassNotFoundException {
    return Class.forName(name, false, AopUtils.class.getClassLoader());
  }
}
