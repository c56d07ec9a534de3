package dev.memostore.internal.library.language;

import dev.memostore.internal.library.Language;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Converts Scala's futures by hand, since its library has no converters before 2.13. */
final class ScalaFutures implements Language.Futures {

  private final Method onComplete;
  private final Method getOutcome;
  private final Object sameThread;
  private final Object promises;
  private final Method newPromise;
  private final Method succeed;
  private final Method fail;
  private final Method futureOfPromise;

  ScalaFutures(Class<?> future) {

    onComplete = Members.required("scala.concurrent.Future", "onComplete", 2, future);
    getOutcome = Members.required("scala.util.Try", "get", 0, future);
    sameThread =
        Members.get(
            Members.required("scala.concurrent.ExecutionContext$", "fromExecutor", 1, future),
            Members.instanceOf("scala.concurrent.ExecutionContext$", future),
            (Executor) Runnable::run);
    promises = Members.instanceOf("scala.concurrent.Promise$", future);
    newPromise = Members.required("scala.concurrent.Promise$", "apply", 0, future);
    succeed = Members.required("scala.concurrent.Promise", "success", 1, future);
    fail = Members.required("scala.concurrent.Promise", "failure", 1, future);
    futureOfPromise = Members.required("scala.concurrent.Promise", "future", 0, future);
  }

  @Override
  public CompletionStage<?> toJdk(Object scala) {
    CompletableFuture<@Nullable Object> jdk = new CompletableFuture<>();
    Object callback =
        Proxy.newProxyInstance(
            scala.getClass().getClassLoader(),
            new Class<?>[] {onComplete.getParameterTypes()[0]},
            (proxy, method, args) ->
                method.getName().equals("apply")
                    ? complete(jdk, args[0])
                    : method.invoke(jdk, args));
    Members.call(onComplete, scala, callback, sameThread);
    return jdk;
  }

  private boolean complete(CompletableFuture<@Nullable Object> jdk, Object outcome) {
    try {
      return jdk.complete(Members.call(getOutcome, outcome));
    } catch (Throwable failure) {
      return jdk.completeExceptionally(failure);
    }
  }

  @Override
  public Object fromJdk(CompletableFuture<?> jdk) {
    Object promise = Members.get(newPromise, promises);
    var unused =
        jdk.whenComplete(
            (value, failure) -> {
              if (failure == null) {
                Members.call(succeed, promise, value);
              } else {
                boolean isWrapped =
                    failure instanceof CompletionException && failure.getCause() != null;
                Members.call(fail, promise, isWrapped ? failure.getCause() : failure);
              }
            });
    return Members.get(futureOfPromise, promise);
  }
}
