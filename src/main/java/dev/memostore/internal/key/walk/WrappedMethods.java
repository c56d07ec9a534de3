package dev.memostore.internal.key.walk;

import dev.memostore.Memoize;
import dev.memostore.internal.code.Code;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The methods through which the holder of a wrapping proxy can get at its target's fields. */
final class WrappedMethods {
  private static final ClassValue<Map<List<Class<?>>, List<Code>>> KNOWN =
      new ClassValue<>() {
        @Override
        protected Map<List<Class<?>>, List<Code>> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  private WrappedMethods() {}

  /** None if all the methods of the interfaces ignore their state. */
  static List<Code> heedingState(Class<?> target, Class<?>[] interfaces) {
    return KNOWN.get(target).computeIfAbsent(List.of(interfaces), all -> find(target, all));
  }

  private static List<Code> find(Class<?> target, List<Class<?>> interfaces) {
    List<Code> methods = new ArrayList<>();
    for (Class<?> implemented : interfaces) {
      for (Method method : implemented.getMethods()) {
        if (!Modifier.isStatic(method.getModifiers()) && !ignoresState(method, target)) {
          methods.add(Code.ofMethod(method, target));
        }
      }
    }
    // A proxy passes these on as well.
    for (Method method : target.getMethods()) {
      if (method.getDeclaringClass() != Object.class && isOfObject(method)) {
        methods.add(Code.ofMethod(method, target));
      }
    }
    return List.copyOf(methods);
  }

  private static boolean isOfObject(Method method) {
    return Arrays.stream(Object.class.getMethods()).anyMatch(own -> matches(own, method));
  }

  /** The annotation nearest to the target decides. */
  private static boolean ignoresState(Method method, Class<?> target) {
    for (Class<?> owner = target; owner != null; owner = owner.getSuperclass()) {
      for (Method declared : owner.getDeclaredMethods()) {
        Memoize options = declared.getAnnotation(Memoize.class);
        if (options != null && matches(declared, method)) {
          return options.ignoreState();
        }
      }
    }
    Memoize options = method.getAnnotation(Memoize.class);
    return options != null && options.ignoreState();
  }

  private static boolean matches(Method one, Method other) {
    return one.getName().equals(other.getName())
        && Arrays.equals(one.getParameterTypes(), other.getParameterTypes());
  }
}
