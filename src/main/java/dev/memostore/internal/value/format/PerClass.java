package dev.memostore.internal.value.format;

import dev.memostore.internal.reflect.Jdk;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Something computed once per class, without pinning a class loader. A {@link ClassValue} alone
 * would pin this library's loader, by hanging its objects on the JDK's classes.
 */
public abstract class PerClass<T> {
  private final Map<Class<?>, T> ofJdk = new ConcurrentHashMap<>();
  private final ClassValue<T> ofOthers =
      new ClassValue<>() {
        @Override
        protected T computeValue(Class<?> type) {
          return compute(type);
        }
      };

  public abstract T compute(Class<?> type);

  public final T get(Class<?> type) {
    if (!Jdk.owns(type)) {
      return ofOthers.get(type);
    }
    T known = ofJdk.get(type);
    if (known != null) {
      return known;
    }
    T computed = compute(type);
    known = ofJdk.putIfAbsent(type, computed);
    return known == null ? computed : known;
  }
}
