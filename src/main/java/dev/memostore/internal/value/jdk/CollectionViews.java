package dev.memostore.internal.value.jdk;

import dev.memostore.internal.value.format.RefusedValueException;
import java.io.Serializable;
import java.util.AbstractMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's views that are not {@code Serializable}. What they look at cannot be reached, so each
 * is stored over a copy of what it shows, and allows the same changes.
 */
public final class CollectionViews {
  private static final int FIXED = 1;
  private static final int NO_NULLS = 2;

  private CollectionViews() {}

  /** The views of {@code reversed()}, which came with Java 21. */
  static boolean isReversed(Class<?> type) {
    String name = type.getName();
    return (name.startsWith("java.util.ReverseOrder")
            || name.startsWith("java.util.LinkedList$Reverse")
            || name.startsWith("java.util.LinkedHashSet$1Reverse")
            || name.equals("java.util.LinkedHashMap$ReversedLinkedHashMapView"))
        && !name.contains("View$Sub")
        && (Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type))
        && !type.isAnonymousClass();
  }

  /** Reversing such a view gives what it looks at, and the other way round. */
  public static Object reversed(Object sequence) {
    String home = sequence instanceof Map ? "SequencedMap" : "SequencedCollection";
    try {
      return Class.forName("java.util." + home).getMethod("reversed").invoke(sequence);
    } catch (ReflectiveOperationException e) {
      throw new RefusedValueException(" that needs Java 21", "Return a copy", e);
    }
  }

  static boolean isMapView(Class<?> type) {
    if (!Collection.class.isAssignableFrom(type) || Serializable.class.isAssignableFrom(type)) {
      return false;
    }
    Class<?> home = type.getEnclosingClass();
    return home != null && Map.class.isAssignableFrom(home);
  }

  static boolean showsEntries(Class<?> mapView) {
    return mapView.getSimpleName().contains("Entry") || mapView.getName().contains("$MapN$");
  }

  /** What a map's view forbids, for {@link #restricted}. */
  static int restrictions(Collection<?> view) {
    int fixed = isFixed(view) ? FIXED : 0;
    return fixed | (!(view instanceof SortedSet) && rejectsNull(view) ? NO_NULLS : 0);
  }

  static boolean rejectsNull(Collection<?> collection) {
    try {
      var unused = collection.contains(null);
      return false;
    } catch (NullPointerException e) {
      return true;
    }
  }

  static <K, V> Map<K, V> restricted(Map<K, V> map, int restrictions) {
    if (restrictions == 0) {
      return map;
    }
    boolean noNulls = (restrictions & NO_NULLS) != 0;
    return new AbstractMap<>() {
      @Override
      public Set<Map.Entry<K, V>> entrySet() {
        return ((restrictions & FIXED) != 0 ? Collections.unmodifiableMap(map) : map).entrySet();
      }

      @Override
      public boolean containsKey(Object key) {
        return map.containsKey(noNulls ? Objects.requireNonNull(key) : key);
      }

      @Override
      public boolean containsValue(Object value) {
        return map.containsValue(noNulls ? Objects.requireNonNull(value) : value);
      }
    };
  }

  /** Both {@code Map.of} and a range of a {@code TreeMap} inherit their views, so this asks. */
  private static boolean isFixed(Collection<?> view) {
    String name = view.getClass().getName();
    if (!name.startsWith("java.util.AbstractMap$")) {
      return name.startsWith("java.util.ImmutableCollections$");
    }
    try {
      view.iterator().remove(); // Before next(), there is nothing to remove.
      return false;
    } catch (IllegalStateException | UnsupportedOperationException e) {
      return e instanceof UnsupportedOperationException;
    }
  }

  @SuppressWarnings("unchecked") // The comparator gets only the keys that it had.
  static Map<?, ?> mapWithKeys(Set<?> keys) {
    Map<Object, @Nullable Object> map;
    if (keys instanceof SortedSet<?> sorted) {
      map = new TreeMap<>((Comparator<Object>) sorted.comparator());
    } else {
      map = mapLike(keys);
    }
    for (Object key : keys) {
      map.put(key, null);
    }
    return map;
  }

  static Map<?, ?> mapWithValues(Collection<?> values) {
    Map<Integer, Object> map = new LinkedHashMap<>();
    for (Object value : values) {
      map.put(map.size(), value);
    }
    return map;
  }

  static Map<?, ?> mapWithEntries(Set<?> entries) {
    Map<Object, @Nullable Object> map = mapLike(entries);
    for (Object element : entries) {
      Map.Entry<?, ?> entry = (Map.Entry<?, ?>) element;
      map.put(entry.getKey(), entry.getValue());
    }
    return map;
  }

  private static Map<Object, @Nullable Object> mapLike(Set<?> view) {
    if (view.getClass().getEnclosingClass() == IdentityHashMap.class) {
      return new IdentityHashMap<>();
    }
    return new LinkedHashMap<>();
  }

  /** Whether {@link #standIn} knows the class. */
  public static boolean hasStandIn(Class<?> type) {
    if (Serializable.class.isAssignableFrom(type) || !type.getName().startsWith("java.util.")) {
      return false;
    }
    return Map.Entry.class.isAssignableFrom(type)
        || (List.class.isAssignableFrom(type) && type.getName().endsWith("SubList"));
  }

  /** An ordinary object that behaves like a sub-list or a map's entry. */
  public static Object standIn(Object view, @Nullable Object holder) {
    String name = view.getClass().getName();
    if (view instanceof Map.Entry<?, ?> entry) {
      return name.contains("Unmodifiable") || name.contains("Holder")
          ? new AbstractMap.SimpleImmutableEntry<>(entry)
          : new AbstractMap.SimpleEntry<>(entry);
    }
    List<?> list = (List<?>) view;
    // This class serves Arrays.asList, which cannot grow, and Vector, which wraps it in a lock.
    boolean fixedSize =
        name.endsWith("RandomAccessSubList")
            && (holder == null || !holder.getClass().getName().contains("$Synchronized"));
    return fixedSize ? Arrays.asList(list.toArray()) : new ArrayList<>(list);
  }
}
