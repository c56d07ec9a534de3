package dev.memostore.internal.library.spring;

import dev.memostore.internal.reflect.Hierarchy;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Searches the fields of Spring's own objects. Each kind and version of client keeps its connection
 * at the end of another chain of fields, and few have a getter.
 */
final class Wiring {
  private static final int MOST_OBJECTS = 2_000;

  /** A search runs for every key. */
  private static final ClassValue<Layout> LAYOUTS =
      new ClassValue<>() {
        @Override
        protected Layout computeValue(Class<?> type) {
          return Layout.of(type);
        }
      };

  /** The names of a class's supertypes, and the fields that lead on from its objects. */
  private record Layout(Set<String> types, List<Field> fields) {
    static Layout of(Class<?> type) {
      List<Class<?>> levels = Hierarchy.of(type);
      Set<String> types = levels.stream().map(Class::getName).collect(Collectors.toSet());
      return new Layout(
          types,
          types.contains(SpringObjects.CONTAINER)
              ? List.of()
              : levels.stream()
                  .filter(SpringObjects::isSprings)
                  .flatMap(level -> Stream.of(level.getDeclaredFields()))
                  .filter(
                      field ->
                          !Modifier.isStatic(field.getModifiers())
                              && !field.getType().isPrimitive()
                              && field.trySetAccessible())
                  .toList());
    }
  }

  private Wiring() {}

  static boolean isA(Object object, String type) {
    return LAYOUTS.get(object.getClass()).types().contains(type);
  }

  /** The objects of these types that the fewest steps lead to. That may be the start itself. */
  static List<Object> nearest(Object start, Set<String> types) throws IllegalAccessException {
    Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<Object> reached = List.of(start);
    while (!reached.isEmpty() && seen.size() < MOST_OBJECTS) {
      List<Object> found =
          reached.stream()
              .filter(
                  object -> !Collections.disjoint(LAYOUTS.get(object.getClass()).types(), types))
              .toList();
      if (!found.isEmpty()) {
        return found;
      }
      List<Object> further = new ArrayList<>();
      for (Object object : reached) {
        for (Object part : partsOf(object)) {
          if (part != null && seen.add(part)) {
            further.add(part);
          }
        }
      }
      reached = further;
    }
    return List.of();
  }

  private static List<?> partsOf(Object object) throws IllegalAccessException {
    if (object instanceof Proxy) {
      return List.of(Proxy.getInvocationHandler(object));
    } else if (object instanceof ArrayList<?> list) {
      return list;
    } else if (object instanceof HashMap<?, ?> map) {
      return new ArrayList<>(map.values());
    }
    List<@Nullable Object> parts = new ArrayList<>();
    for (Field field : LAYOUTS.get(object.getClass()).fields()) {
      parts.add(field.get(object));
    }
    return parts;
  }
}
