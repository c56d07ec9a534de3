package dev.memostore.spring;

import dev.memostore.MemoStore;
import dev.memostore.Named;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanClassLoaderAware;
import org.springframework.cache.Cache;
import org.springframework.cache.CacheManager;
import org.springframework.util.ClassUtils;

/**
 * Spring caches in a store. Each is created on first use, as the store's function of the same name.
 * An entry is addressed by that name and the canonical bytes of its key, so keys need no {@code
 * equals} and values need not be serializable. Null is a value. Thread-safe.
 *
 * <p>The threshold applies to the loader of {@code sync = true}, and otherwise to the time between
 * a miss and the {@code put} of the same key. A {@code put} that follows no miss, as from {@code
 * CachePut}, is always stored. The store is not closed with the manager.
 */
public final class MemoCacheManager implements CacheManager, BeanClassLoaderAware {
  private final Function<String, Named> functions;
  private final Map<String, Cache> caches = new ConcurrentHashMap<>();
  private volatile @Nullable ClassLoader loader = ClassUtils.getDefaultClassLoader();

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
   * @param functions gives the options for the name of a cache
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
   * Returns a cache, which holds what earlier runs have stored under its name.
   *
   * @param name the name of the cache
   * @return the cache, never null
   */
  @Override
  public Cache getCache(String name) {
    return caches.computeIfAbsent(name, same -> new MemoCache(name, functions.apply(name), loader));
  }

  /**
   * Names the caches that this manager has handed out.
   *
   * @return a snapshot
   */
  @Override
  public Collection<String> getCacheNames() {
    return Set.copyOf(caches.keySet());
  }
}
