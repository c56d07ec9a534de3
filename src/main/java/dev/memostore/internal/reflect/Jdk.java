package dev.memostore.internal.reflect;

import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The JDK's classes, whose fields are closed and vary by release. */
public final class Jdk {
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private Jdk() {}

  /** True for primitives too. An array belongs where its element type does. */
  public static boolean owns(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    if (loader == null || loader == PLATFORM) {
      return true;
    }
    // The application's loader defines the JDK's tools. Modules of proxies are in no layer.
    Module module = type.getModule();
    return module.isNamed() && module.getLayer() != null && module.getName().startsWith("jdk.");
  }

  /** A copy of a collection's elements, or of a map's keys and values in turn. */
  public static @Nullable Object[] partsOf(Object container) {
    if (!(container instanceof Map<?, ?> map)) {
      return ((Collection<?>) container).toArray();
    }
    List<@Nullable Object> parts = new ArrayList<>(2 * map.size());
    // Not by its entries, because only this locks a synchronized map.
    map.forEach(
        (key, value) -> {
          parts.add(key);
          parts.add(value);
        });
    return parts.toArray();
  }

  /** No method tells, so this looks a key up in a copy and sees whether it moves. */
  @SuppressWarnings({
    "unchecked",
    "ReferenceEquality"
  }) // The very same key, whatever its equals says.
  public static boolean isInAccessOrder(Object linkedHashMap) {
    LinkedHashMap<?, ?> map = (LinkedHashMap<?, ?>) linkedHashMap;
    boolean isPlain = map.getClass() == LinkedHashMap.class;
    if (!isPlain && map.size() < 2) {
      return false; // Filling a copy would run the subclass's code on fields that it shares.
    }
    Map<Object, Object> copy = (Map<Object, Object>) map.clone();
    if (isPlain) {
      copy.clear();
      copy.put(false, false);
      copy.put(true, true);
    }
    Object first = copy.keySet().iterator().next();
    var unused = copy.getOrDefault(first, false);
    return copy.keySet().iterator().next() != first;
  }
}
