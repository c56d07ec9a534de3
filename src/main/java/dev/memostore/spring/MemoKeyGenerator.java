package dev.memostore.spring;

import dev.memostore.NotKey;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.cache.interceptor.SimpleKeyGenerator;

/**
 * Generates Spring's usual keys, less the {@code NotKey} parameters, so that they match those of
 * {@code key = "#id"} on other methods. It also tells a {@link MemoCacheManager}'s cache which
 * method is called. The entry then carries the fingerprint of that method's code, with that of the
 * beans that it uses, and is a miss once the code has changed. The values of a bean's fields are
 * not part of the key. Thread-safe.
 */
public final class MemoKeyGenerator implements KeyGenerator {
  private final Map<List<Object>, String> stamps = new ConcurrentHashMap<>();

  /** Makes a generator. */
  public MemoKeyGenerator() {}

  /**
   * Generates a key. Spring calls it.
   *
   * @param target the bean
   * @param method the method that is called
   * @param params its arguments
   * @return an opaque key, equal for equal arguments
   */
  @Override
  public Object generate(Object target, Method method, @Nullable Object... params) {
    Annotation[][] annotations = method.getParameterAnnotations();
    List<@Nullable Object> keyed = new ArrayList<>();
    for (int i = 0; i < params.length; i++) {
      // Spring has spread a variable arity, so the last parameter may stand for many.
      if (Stream.of(annotations[Math.min(i, annotations.length - 1)])
          .noneMatch(NotKey.class::isInstance)) {
        keyed.add(params[i]);
      }
    }
    String stamp =
        stamps.computeIfAbsent(
            List.of(target.getClass(), method), id -> CodeStamps.of(target, method));
    return new MethodKey(SimpleKeyGenerator.generateKey(keyed.toArray()), stamp);
  }
}
