package dev.memostore.spring;

import dev.memostore.MemoStore;
import dev.memostore.Named;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.call.NamedInternals;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanClassLoaderAware;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.context.ApplicationContext;
import org.springframework.context.ApplicationContextAware;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.util.ClassUtils;

/**
 * Spring caches in a store. Each is created on first use, as the store's function of the same name.
 * An entry is addressed by that name and the canonical bytes of its key, so keys need no {@code
 * equals} and values need not be serializable. Null is a value. Thread-safe.
 *
 * <p>The threshold applies to the loader of {@code sync = true}, and otherwise to the time between
 * a miss and the {@code put} of the same key. A {@code put} that follows no miss, as from {@code
 * CachePut}, is always stored. The store is not closed with the manager. If both are beans, it is
 * closed after the others.
 */
public final class MemoCacheManager
    implements CacheManager, BeanClassLoaderAware, ApplicationContextAware {
  /** Shows which store the caches are in, and how their functions are named, before any is used. */
  private static final String ANY_NAME = "any-cache";

  private final Function<String, Named> functions;
  private final Map<String, MemoCache> caches = new ConcurrentHashMap<>();
  private final List<Consumer<String>> onNewFunction = new CopyOnWriteArrayList<>();
  private volatile @Nullable ClassLoader loader = ClassUtils.getDefaultClassLoader();
  private volatile ApplicationBeans beans = ApplicationBeans.NONE;

  /**
   * Makes a manager whose caches have the store's defaults.
   *
   * @param store an open store
   */
  public MemoCacheManager(MemoStore store) {
    this(store::named);
  }

  /**
   * Makes a manager whose caches have options: {@code name -> store.named(name).ttl(...)}. Those
   * about state and outputs have no effect here, and {@code trackCode(false)} turns off the check
   * of {@link MemoKeyGenerator}.
   *
   * @param functions gives the options for the name of a cache. {@link #getCacheNames} also tries
   *     it on names that are no cache's, for which it may throw.
   */
  public MemoCacheManager(Function<String, Named> functions) {
    this.functions = Objects.requireNonNull(functions, "functions");
  }

  /**
   * Sets the loader of the values' classes. Spring calls it.
   *
   * @param loader the application's class loader
   */
  @Override
  public void setBeanClassLoader(ClassLoader loader) {
    this.loader = loader;
  }

  /**
   * Lets the manager see the other beans. Spring calls it.
   *
   * @param context the application's context
   */
  @Override
  public void setApplicationContext(ApplicationContext context) {
    if (context instanceof ConfigurableApplicationContext configurable) {
      ApplicationBeans found = new ApplicationBeans(configurable.getBeanFactory());
      configurable.addApplicationListener(found);
      configurable.addApplicationListener(new StoreClosingOrder(configurable.getBeanFactory()));
      beans = found;
    }
  }

  /**
   * Returns a cache, which holds what earlier runs have stored under its name.
   *
   * @param name the name of the cache
   * @return the cache, never null
   */
  @Override
  public Cache getCache(String name) {
    MemoCache cache = caches.get(name);
    if (cache == null) {
      cache =
          caches.computeIfAbsent(
              name, same -> new MemoCache(name, functions.apply(name), loader, () -> beans));
      for (Consumer<String> action : onNewFunction) {
        action.accept(cache.functionName());
      }
    }
    return cache;
  }

  /**
   * Names the caches that this manager has handed out, and those in which earlier runs have left
   * entries. If the store is shared with other machines, that may be any cache that an annotation
   * names.
   *
   * @return a snapshot
   */
  @Override
  public Collection<String> getCacheNames() {
    Set<String> names = new TreeSet<>(caches.keySet());
    Set<String> declared = beans.declaredCacheNames();
    Set<String> candidates = new TreeSet<>(declared);
    Map<Engine, List<String>> stored = new HashMap<>();
    Function<Engine, List<String>> storedIn =
        engine ->
            stored.computeIfAbsent(
                engine, same -> engine.controls.storedFunctions(MemoCache.IDENTITY));
    NamedInternals any = functionOf(ANY_NAME);
    if (any != null) {
      storedIn
          .apply(any.engine())
          .forEach(function -> candidates.add(cacheNameOf(function, any.options().name())));
    }
    for (String name : candidates) {
      NamedInternals function = functionOf(name);
      if (function != null
          && (storedIn.apply(function.engine()).contains(function.options().name())
              || (function.engine().controls.isShared() && declared.contains(name)))) {
        names.add(name);
      }
    }
    return Collections.unmodifiableSet(names);
  }

  /** Tells the name of each cache's function, now and as further caches are used. */
  void forEachFunction(Consumer<String> action) {
    onNewFunction.add(action);
    caches.values().forEach(cache -> action.accept(cache.functionName()));
  }

  /** Null if the user's function knows no such cache. */
  private @Nullable NamedInternals functionOf(String cache) {
    try {
      return NamedInternals.of(functions.apply(cache));
    } catch (RuntimeException unknown) {
      return null;
    }
  }

  /** Takes away what the user's function has added around {@link #ANY_NAME}. */
  private static String cacheNameOf(String function, String ofAnyName) {
    int before = ofAnyName.indexOf(ANY_NAME);
    int end = function.length() - (ofAnyName.length() - before - ANY_NAME.length());
    return before < 0 || end <= before ? function : function.substring(before, end);
  }
}
