package dev.memostore.internal.key;

import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/** What popular libraries' classes do not say about themselves. Known by name; none is needed. */
final class Libraries {
  private static final String GUAVA = "com.google.common.collect.";

  private Libraries() {}

  /** Whether this is a hash table whose hook writes its entries in an order that means nothing. */
  static boolean isUnordered(Class<?> type) {
    String name = type.getName();
    if (name.startsWith("it.unimi.dsi.fastutil.")) {
      return name.contains("Open")
          && !name.contains("Linked")
          && (name.endsWith("HashSet") || name.endsWith("HashMap"));
    }
    return name.equals(GUAVA + "HashMultimap")
        || name.equals(GUAVA + "ArrayListMultimap")
        || name.equals(GUAVA + "HashMultiset");
  }

  /** The members of a table that {@link #isUnordered}. */
  static Object[] membersOf(Object table) {
    List<Pair> members = new ArrayList<>();
    if (table.getClass().getName().endsWith("Multimap")) {
      for (Map.Entry<?, ?> entry : ((Map<?, ?>) get(table, "asMap")).entrySet()) {
        Collection<?> values = (Collection<?>) entry.getValue();
        Object copy = values instanceof Set<?> ? new HashSet<>(values) : new ArrayList<>(values);
        members.add(new Pair(entry.getKey(), copy));
      }
    } else if (table.getClass().getName().endsWith("Multiset")) {
      Method count = method(table, "count", Object.class);
      for (Object element : (Set<?>) get(table, "elementSet")) {
        members.add(new Pair(element, Access.call(count, table, element)));
      }
    } else {
      return JdkCollections.membersOf(table);
    }
    return members.toArray();
  }

  /**
   * Whether {@code writeReplace} says all there is. Guava's immutable collections pick a class by
   * size and origin, and some cache their hash code in an ordinary field.
   */
  static boolean isItsReplacement(Class<?> type) {
    return type.getName().startsWith(GUAVA);
  }

  /** Tablesaw's columns each hold a fixed lambda that compares their own rows. */
  static boolean isDerived(Field field) {
    return field.getDeclaringClass().getName().startsWith("tech.tablesaw.")
        && Modifier.isFinal(field.getModifiers())
        && Comparator.class.isAssignableFrom(field.getType())
        && field.getName().toLowerCase(Locale.ROOT).endsWith("comparator");
  }

  private static Object get(Object owner, String name) {
    return Objects.requireNonNull(Access.call(method(owner, name), owner));
  }

  private static Method method(Object owner, String name, Class<?>... parameters) {
    try {
      return Access.open(owner.getClass().getMethod(name, parameters), owner.getClass());
    } catch (NoSuchMethodException e) {
      throw Refusal.threw("looking up " + name, e);
    }
  }
}
