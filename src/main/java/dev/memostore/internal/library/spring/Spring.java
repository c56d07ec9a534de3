package dev.memostore.internal.library.spring;

import dev.memostore.internal.library.Jdbc;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.library.Reflection;
import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Field;
import java.net.URL;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The container's objects count by what they lead to, and never by the container behind them. */
public final class Spring implements Library {
  private static final String ENVIRONMENT = "org.springframework.core.env.ConfigurableEnvironment";
  private static final String PROVIDER = "org.springframework.beans.factory.ObjectProvider";
  private static final String ON_CLASS_PATH = "org.springframework.core.io.ClassPathResource";
  private static final String AT_URL = "org.springframework.core.io.UrlResource";

  /** The types of fields through which a bean only tells the container something. */
  private static final Set<String> OUTLETS =
      Set.of(
          "org.springframework.cache.CacheManager",
          "org.springframework.context.ApplicationEventPublisher");

  @Override
  public Set<String> plumbing() {
    return Set.of(
        "org.springframework.transaction.TransactionManager",
        "org.springframework.transaction.support.TransactionOperations");
  }

  @Override
  public Set<String> refused() {
    return Set.of(SpringObjects.CONTAINER);
  }

  @Override
  public boolean isOutlet(Field field) {
    return OUTLETS.contains(field.getType().getName());
  }

  @Override
  public boolean isItsSuperclass(Class<?> type) {
    return Hierarchy.isA(
            type,
            "org.springframework.context.annotation.ConfigurationClassEnhancer$EnhancedConfiguration")
        && !SpringProxies.isProxy(type);
  }

  @Override
  public @Nullable Object targetOf(Object value) {
    try {
      return SpringProxies.isProxy(value.getClass()) ? SpringProxies.targetOf(value) : null;
    } catch (ReflectiveOperationException reportedByTheKey) {
      return null;
    }
  }

  @Override
  public @Nullable Substitution substitutionOf(Class<?> type) {
    Substitution client = SpringClients.substitutionOf(type);
    if (client != null) {
      return client;
    }
    if (SpringProxies.isProxy(type)) {
      return Spring::standInForProxy;
    }
    if (Hierarchy.isA(type, ENVIRONMENT)) {
      return SpringEnvironment::standInFor;
    }
    if (Hierarchy.isA(type, PROVIDER) && SpringObjects.isSprings(type)) {
      return provider -> standIn(((Stream<?>) Reflection.get(provider, "orderedStream")).toList());
    }
    if (Hierarchy.isA(type, ON_CLASS_PATH)) {
      return Spring::standInForResource;
    }
    return Hierarchy.isA(type, AT_URL) ? Spring::standInForUrl : null;
  }

  private static StandIn standInForProxy(Object proxy) throws ReflectiveOperationException {
    Object target = SpringProxies.targetOf(proxy);
    return target == null
        ? SpringClients.standInForRemote(proxy)
        : SpringProxies.withAdvice(target, proxy);
  }

  private static StandIn standInForResource(Object resource) throws ReflectiveOperationException {
    boolean exists = (Boolean) Reflection.get(resource, "exists");
    return standIn(
        Arrays.asList(
            Reflection.get(resource, "getPath"),
            exists ? Reflection.get(resource, "getContentAsByteArray") : null));
  }

  private static StandIn standInForUrl(Object resource) throws ReflectiveOperationException {
    return standIn(
        (Boolean) Reflection.get(resource, "isFile")
            ? Reflection.get(resource, "getFile")
            : new Client(
                AT_URL,
                null,
                Jdbc.withoutSecrets(((URL) Reflection.get(resource, "getURL")).toExternalForm()),
                false));
  }

  private static StandIn standIn(Object content) {
    return new StandIn(content, List.of());
  }
}
