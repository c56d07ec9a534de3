package dev.memostore.internal.decorate;

import dev.memostore.internal.agent.AgentLink;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.SelfCalls;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.text.Log;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The memoized methods of a class whose calls a framework intercepts, with a proxy of its own. */
public final class ProxiedMethods {
  /** By each of a method's declarations, since a proxy may name any. */
  private final Map<Method, BoundMethod.Unbound> memoized = new HashMap<>();

  /**
   * Reads and checks the annotations.
   *
   * @param isIntercepted whether the calls of a declaration pass the proxy
   */
  public ProxiedMethods(Engine engine, Class<?> type, Predicate<Method> isIntercepted) {
    MethodDeclarations all = new MethodDeclarations(type);
    for (List<Method> declarations : all.toDecorate()) {
      MethodSpec spec = MethodSpec.decorated(type, all, declarations);
      if (spec.suspending != null
          && spec.returnType.getName().equals("kotlinx.coroutines.flow.Flow")) {
        throw spec.refusal(
            "it returns a Flow, which does its work only when it is collected. Return a List.");
      }
      if (declarations.stream()
          .noneMatch(
              method ->
                  isIntercepted.test(method)
                      && (method.getDeclaringClass().isInterface()
                          || !Modifier.isFinal(spec.method.getModifiers())))) {
        throw spec.refusal(
            "no call to it passes the bean's proxy. Declare it in an interface of the bean, or make neither it nor its class final.");
      }
      MemoFunction function =
          spec.functionOf(engine, type, type.getName(), Code.ofMethod(spec.method, type));
      BoundMethod.Unbound unbound =
          new BoundMethod.Unbound(
              engine, spec, function, InterfaceWrapper.bodyOf(spec, spec.method));
      declarations.forEach(method -> memoized.put(method, unbound));
      String caller = AgentLink.isPresent() ? null : SelfCalls.callerOf(spec.method, type);
      if (caller != null) {
        Log.warn(
            "@Memoize has no effect where "
                + caller
                + " calls "
                + spec.method.getName()
                + ", since a call on this does not pass the bean's proxy. Call it through the injected bean, or run with -javaagent:memostore-agent.jar.");
      }
    }
  }

  /**
   * Whether the object has {@code @Memoize} methods that no decorator of this library intercepts.
   */
  public static boolean areNeededBy(Object object) {
    Class<?> type = object.getClass();
    return !Proxy.isProxyClass(type)
        && !type.isHidden()
        && Hierarchy.written(type) == type
        && !new MethodDeclarations(type).toDecorate().isEmpty();
  }

  public boolean includes(Method method) {
    return memoized.containsKey(method);
  }

  public boolean isSuspending(Method method) {
    return Objects.requireNonNull(memoized.get(method)).spec().suspending != null;
  }

  /** Answers a call of a suspend function, whose body gets a continuation of its own. */
  public @Nullable Object callSuspending(Object receiver, Method method, @Nullable Object[] args)
      throws Throwable {
    return new BoundMethod(Objects.requireNonNull(memoized.get(method)), receiver)
        .callSuspending(args);
  }

  /** Answers any other call. {@code original} passes it on to the receiver. */
  public @Nullable Object call(
      Object receiver, Method method, @Nullable Object[] args, Callable<?> original)
      throws Throwable {
    BoundMethod.Unbound unbound = Objects.requireNonNull(memoized.get(method));
    return unbound
        .engine()
        .path
        .call(new SubclassFactory.Intercepted(unbound, receiver, original), args, null);
  }

  List<BoundMethod> methodsOf(Object receiver) {
    return memoized.values().stream()
        .distinct()
        .map(method -> new BoundMethod(method, receiver))
        .toList();
  }
}
