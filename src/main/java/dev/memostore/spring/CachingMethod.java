package dev.memostore.spring;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.internal.text.Log;
import dev.memostore.spring.CodeStamps.Stamp;
import java.lang.ref.WeakReference;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.ProxyMethodInvocation;
import org.springframework.aop.interceptor.ExposeInvocationInterceptor;

/**
 * A bean's method that uses a cache. Spring gives a cache nothing but the key, and other managers'
 * caches need that as it is. So the method is announced to the thread, just before its key is used.
 */
final class CachingMethod {
  private static final Map<Object, Map<Method, CachingMethod>> OF_BEAN =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .weakKeys()
          .<Object, Map<Method, CachingMethod>>build()
          .asMap();

  private static final ThreadLocal<@Nullable Announcement> LATEST = new ThreadLocal<>();

  /**
   * Holds for one use of each cache, since a later call may have the very same key object.
   *
   * @param puts whether the key is for a {@code CachePut}
   */
  record Announcement(
      CachingMethod method, WeakReference<Object> key, boolean puts, List<String> usedBy) {}

  private final WeakReference<Object> bean;
  private final Method method;
  private final Set<String> warned = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Stamp stamp;

  private CachingMethod(Object bean, Method method) {
    this.bean = new WeakReference<>(bean);
    this.method = method;
  }

  static CachingMethod of(Object bean, Method method) {
    return OF_BEAN
        .computeIfAbsent(bean, none -> new ConcurrentHashMap<>())
        .computeIfAbsent(method, none -> new CachingMethod(proxyOf(bean), method));
  }

  /** Spring tells which proxy is being called only if that has aspects. */
  @SuppressWarnings("ReferenceEquality")
  private static Object proxyOf(Object bean) {
    try {
      return ExposeInvocationInterceptor.currentInvocation() instanceof ProxyMethodInvocation call
              && BeanObjects.unproxied(call.getProxy()) == bean
          ? call.getProxy()
          : bean;
    } catch (IllegalStateException hasNoAspects) {
      return bean;
    }
  }

  void announce(Object key, boolean puts) {
    LATEST.set(new Announcement(this, new WeakReference<>(key), puts, new ArrayList<>(1)));
  }

  /** Null if nothing is known of the method that uses this key. */
  @SuppressWarnings("ReferenceEquality")
  static @Nullable Announcement take(String cache, Object key) {
    Announcement latest = LATEST.get();
    if (latest == null || latest.key().get() != key || latest.usedBy().contains(cache)) {
      return null;
    }
    latest.usedBy().add(cache);
    return latest;
  }

  @Nullable Object bean() {
    return bean.get();
  }

  /** Taken once, at the first call. */
  Stamp stamp() {
    Stamp known = stamp;
    if (known == null) {
      Object alive = bean.get();
      known = alive == null ? Stamp.UNKNOWN : CodeStamps.of(alive, method);
      stamp = known;
    }
    return known;
  }

  /**
   * The stamps for a result that it computes now. The next run starts with the first settings
   * again.
   */
  Set<String> stampsForEntry() {
    String text = stamp().text();
    for (Setting setting : stamp().assignable()) {
      if (setting.hasChanged()) {
        warnOnce(
            "What "
                + name()
                + " caches from now on is not reused after a restart, since "
                + Setting.nameOf(setting.field())
                + " has changed after its first call. Mark the field @NotKey if it plays no part.");
        return Set.of(text, CodeStamps.forThisJvm(text));
      }
    }
    return text.isEmpty() ? Set.of() : Set.of(text);
  }

  /** For a cache that has neither a ttl nor a version. */
  void warnOfUntracked(String cache) {
    if (!stamp().untracked().isEmpty() && warned.add(cache)) {
      Log.warn(
          "What "
              + name()
              + " keeps in the cache "
              + cache
              + " outlasts a restart and may be out of date, because it uses what cannot be tracked: "
              + String.join(", ", stamp().untracked())
              + ". Give the cache a ttl, or a version that changes when the data does.");
    }
  }

  private void warnOnce(String message) {
    if (warned.add(message)) {
      Log.warn(message);
    }
  }

  private String name() {
    return method.getDeclaringClass().getSimpleName() + "." + method.getName();
  }
}
