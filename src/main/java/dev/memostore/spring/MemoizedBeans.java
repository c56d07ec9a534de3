package dev.memostore.spring;

import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import dev.memostore.internal.agent.AgentLink;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.call.NamedInternals;
import dev.memostore.internal.decorate.ProxiedMethods;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.text.Log;
import java.lang.reflect.Modifier;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopInfrastructureBean;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.util.ClassUtils;

/**
 * Memoizes the {@code Memoize} methods of beans. It has no order, and so runs after Spring's own
 * processors: its advice is the innermost, and a hit passes security and validation like any call.
 */
final class MemoizedBeans implements BeanPostProcessor {
  private final ConfigurableListableBeanFactory factory;
  private final boolean isEnabled;

  /** For beans that are created many times. */
  private final Map<Class<?>, Boolean> needsProxy = new ConcurrentHashMap<>();

  private final Map<Class<?>, ProxiedMethods> methodsOfProxy = new ConcurrentHashMap<>();

  MemoizedBeans(ConfigurableListableBeanFactory factory, boolean isEnabled) {
    this.factory = factory;
    this.isEnabled = isEnabled;
  }

  @Override
  public Object postProcessAfterInitialization(Object bean, String name) {
    if (bean instanceof Advised proxy && AopUtils.isJdkDynamicProxy(bean)) {
      warnOfMethodsWithoutCode(proxy, name);
    }
    Object target = BeanObjects.unproxied(bean);
    Class<?> type = ClassUtils.getUserClass(target);
    if (bean instanceof AopInfrastructureBean
        || !needsProxy.computeIfAbsent(target.getClass(), same -> check(target))) {
      return bean;
    }
    boolean joinsProxy = bean instanceof Advised advised && !advised.isFrozen();
    boolean isByInterfaces =
        AopUtils.isJdkDynamicProxy(bean) || Modifier.isFinal(type.getModifiers());
    Engine engine = NamedInternals.of(factory.getBean(MemoStore.class).named("bean")).engine();
    ProxiedMethods methods =
        methodsOfProxy.computeIfAbsent(
            type,
            same ->
                new ProxiedMethods(
                    engine,
                    type,
                    method -> !isByInterfaces || method.getDeclaringClass().isInterface()));
    if (joinsProxy) {
      ((Advised) bean).addAdvice(new Memoizing(methods));
      return bean;
    }
    ProxyFactory proxy = new ProxyFactory(bean);
    proxy.setProxyTargetClass(!isByInterfaces);
    proxy.addAdvice(new Memoizing(methods));
    return proxy.getProxy(factory.getBeanClassLoader());
  }

  private boolean check(Object target) {
    if (!isEnabled) {
      warnIfMarked(
          target,
          "Set memostore.dir, or memostore.enabled=true to use a MemoStore bean of your own.");
    }
    return isEnabled && hasMarks(target);
  }

  /** For a bean whose methods no proxy will memoize. */
  static void warnIfMarked(Object target, String fix) {
    if (!AgentLink.isPresent() && hasMarks(target)) {
      Log.warn(
          "@Memoize has no effect on calls of the bean "
              + BeanObjects.classOf(target).getName()
              + ". "
              + fix);
    }
  }

  private static boolean hasMarks(Object target) {
    try {
      return !BeanObjects.classOf(target).getName().startsWith("org.springframework.")
          && ProxiedMethods.areNeededBy(target);
    } catch (LinkageError | TypeNotPresentException namesAMissingClass) {
      return false;
    }
  }

  /** The methods of a repository or an HTTP interface are answered by the proxy itself. */
  private static void warnOfMethodsWithoutCode(Advised proxy, String name) {
    Class<?> target = Objects.requireNonNullElse(proxy.getTargetClass(), Object.class);
    for (Class<?> implemented : proxy.getClass().getInterfaces()) {
      if (!implemented.isAssignableFrom(target)
          && Stream.of(implemented.getMethods())
              .anyMatch(method -> method.isAnnotationPresent(Memoize.class))) {
        Log.warn(
            "@Memoize has no effect in "
                + implemented.getName()
                + ", since no class of the bean "
                + name
                + " implements it. Put it on a method of another bean that calls this one.");
      }
    }
  }

  private record Memoizing(ProxiedMethods methods) implements MethodInterceptor {
    @Override
    public @Nullable Object invoke(MethodInvocation call) throws Throwable {
      if (!methods.includes(call.getMethod())) {
        return call.proceed();
      }
      Object target = BeanObjects.unproxied(Objects.requireNonNull(call.getThis()));
      if (methods.isSuspending(call.getMethod())) {
        SuspendingMonos.Suspending function =
            args -> methods.callSuspending(target, call.getMethod(), args);
        return SuspendingMonos.ARE_EXPECTED
            ? SuspendingMonos.of(function, call.getArguments())
            : function.call(call.getArguments());
      }
      return methods.call(
          target,
          call.getMethod(),
          call.getArguments(),
          () -> {
            try {
              return call.proceed();
            } catch (Throwable thrown) {
              throw Unchecked.<Exception>original(thrown);
            }
          });
    }
  }
}
