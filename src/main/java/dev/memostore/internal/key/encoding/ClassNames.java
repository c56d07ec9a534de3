package dev.memostore.internal.key.encoding;

import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What a class is called in a key, and whose it is. */
public final class ClassNames {
  private static final ClassValue<String> STABLE =
      new ClassValue<>() {
        @Override
        protected String computeValue(Class<?> type) {
          return stableName(type);
        }
      };

  private ClassNames() {}

  /**
   * The binary name, except that the number in an anonymous or local class's name, which shifts
   * with unrelated edits, gives way to the enclosing method and the class's rank there.
   */
  public static String of(Class<?> type) {
    return STABLE.get(type);
  }

  /** What a variable that holds the value might be called, to start a field path with. */
  public static String variableFor(@Nullable Object value) {
    if (value instanceof List<?>) {
      return "list";
    } else if (value instanceof Set<?>) {
      return "set";
    } else if (value instanceof Map<?, ?>) {
      return "map";
    } else if (value instanceof Object[]) {
      return "array";
    } else if (value == null || value.getClass().isAnonymousClass()) {
      return "object";
    } else if (value.getClass().isHidden()) {
      return value instanceof Comparator<?> ? "comparator" : "lambda";
    }
    Class<?> type = Hierarchy.written(value.getClass());
    if (Proxy.isProxyClass(type) && type.getInterfaces().length > 0) {
      type = type.getInterfaces()[0];
    }
    String name = type.getSimpleName();
    return Character.toLowerCase(name.charAt(0)) + name.substring(1);
  }

  private static String stableName(Class<?> type) {
    if (type.isArray()) {
      return of(type.getComponentType()) + "[]";
    }
    String name = Hierarchy.written(type).getName();
    if (!isNumbered(name)) {
      return name;
    }
    try {
      Class<?> outer = type.getEnclosingClass();
      if (outer == null) {
        return name;
      }
      return of(outer) + (type.isMemberClass() ? "$" + type.getSimpleName() : placeIn(outer, type));
    } catch (LinkageError e) {
      return name; // A neighbour cannot be loaded. The number is less stable, but as distinct.
    }
  }

  private static boolean isNumbered(String name) {
    for (int at = name.indexOf('$'); at >= 0; at = name.indexOf('$', at + 1)) {
      if (at + 1 < name.length() && Character.isDigit(name.charAt(at + 1))) {
        return true;
      }
    }
    return false;
  }

  private static String placeIn(Class<?> outer, Class<?> type) {
    String place = place(type);
    List<Class<?>> nest = List.of(type.getNestHost().getNestMembers());
    if (type.getNestHost() == type || !nest.contains(type)) {
      return "/" + type.getName(); // Compiled for Java 10 or earlier: its neighbours are unknown.
    }
    int rank = 0;
    for (Class<?> other : nest) {
      if (other.getEnclosingClass() == outer
          && precedes(other, type)
          && place(other).equals(place)) {
        rank++;
      }
    }
    return place + rank;
  }

  private static String place(Class<?> type) {
    Method method = type.getEnclosingMethod();
    String name = method == null ? "" : method.getName();
    if (name.startsWith("lambda$")) {
      name = name.split("\\$", -1)[1];
    }
    return "/" + name + "/" + type.getSimpleName() + "/";
  }

  private static boolean precedes(Class<?> one, Class<?> other) {
    int longer = one.getName().length() - other.getName().length();
    return longer != 0 ? longer < 0 : one.getName().compareTo(other.getName()) < 0;
  }
}
