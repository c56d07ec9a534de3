package dev.memostore.internal.decorate;

import java.lang.reflect.Method;
import java.util.concurrent.Callable;
import net.bytebuddy.implementation.bind.annotation.AllArguments;
import net.bytebuddy.implementation.bind.annotation.Origin;
import net.bytebuddy.implementation.bind.annotation.RuntimeType;
import net.bytebuddy.implementation.bind.annotation.SuperCall;
import net.bytebuddy.implementation.bind.annotation.This;
import org.jspecify.annotations.Nullable;

/** What the memoized methods of a generated subclass call. */
public interface Interceptor {
  @RuntimeType
  @Nullable Object intercept(
      @This Object receiver,
      @Origin Method method,
      @AllArguments @Nullable Object[] args,
      @SuperCall Callable<?> original)
      throws Throwable;
}
