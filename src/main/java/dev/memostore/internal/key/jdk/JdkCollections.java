package dev.memostore.internal.key.jdk;

import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MapEntry;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.reflect.Jdk;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Properties;
import java.util.Queue;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.PriorityBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's collections, maps and their views: the kind, the rules that decide lookups and order,
 * and the elements. The class does not count, so an {@code ArrayList} is a {@code List.of}.
 *
 * <p>Only what is known to have no defined order is order-free. In doubt the order is kept, which
 * can cost a miss but never gives a wrong hit.
 */
public final class JdkCollections {
  // How elements are arranged. These numbers are part of the format.
  private static final int ORDERED = 0;
  private static final int UNORDERED = 1;
  private static final int SORTED = 2;
  private static final int BY_IDENTITY = 3;
  private static final int BY_ACCESS = 4;
  private static final int WITH_DEFAULTS = 5;
  private static final int WRAPPING = 6;

  /** These, and the views nested in them, have no defined order. */
  private static final Set<String> HASHED =
      Set.of(
          "java.util.HashMap",
          "java.util.HashSet",
          "java.util.Hashtable",
          "java.util.Properties",
          "java.util.WeakHashMap",
          "java.util.ImmutableCollections",
          "java.util.concurrent.ConcurrentHashMap");

  private static final ClassValue<Integer> ARRANGEMENTS =
      new ClassValue<>() {
        @Override
        protected Integer computeValue(Class<?> type) {
          return arrangementOf(type);
        }
      };

  /** Gives what stands in a key for a part of a collection. */
  public interface View {
    @Nullable Object of(@Nullable Object part);
  }

  private JdkCollections() {}

  /** Writes a collection or map whose class, or nearest superclass in the JDK, is {@code type}. */
  static void write(Object value, Class<?> type, ValueSink sink) {
    write(value, type, membersOf(value), null, sink);
  }

  /** Writes {@code members} in place of its own, and what {@code view} makes of its other parts. */
  public static void write(
      Object value, Class<?> type, Object[] members, @Nullable View view, ValueSink sink) {
    if (value instanceof List<?>) {
      sink.out().tag(KeyTag.LIST);
      inOrder(members, sink);
      return;
    }
    sink.out().tag(kindOf(value));
    if (value instanceof BlockingQueue<?> queue) {
      sink.out().count(queue.remainingCapacity());
    }
    if (value instanceof EnumSet<?> none && none.isEmpty()) {
      // Its complement tells of which enum it is.
      inOrder(EnumSet.complementOf(none).toArray(), sink);
    }
    if (writeRules(value, type, view, sink)) {
      inOrder(members, sink);
    } else {
      sink.bag(members);
    }
  }

  public static Object[] membersOf(Object value) {
    return value instanceof Map<?, ?> map ? MapEntry.allOf(map) : ((Collection<?>) value).toArray();
  }

  public static void inOrder(Object[] members, ValueSink sink) {
    sink.out().count(members.length);
    for (int i = 0; i < members.length; i++) {
      sink.element(i, members[i]);
    }
  }

  private static int kindOf(Object value) {
    if (value instanceof Map<?, ?>) {
      return KeyTag.MAP;
    } else if (value instanceof Set<?>) {
      return KeyTag.SET;
    }
    return value instanceof Queue<?> ? KeyTag.QUEUE : KeyTag.COLLECTION;
  }

  /** Writes what a function could tell beyond the elements, and returns whether order counts. */
  private static boolean writeRules(
      Object value, Class<?> type, @Nullable View view, ValueSink sink) {
    int arrangement = ARRANGEMENTS.get(type);
    if (arrangement == WRAPPING) {
      return writeRulesOfWrapped(value, view, sink);
    }
    if (arrangement == BY_ACCESS && !Jdk.isInAccessOrder(value)) {
      arrangement = ORDERED;
    }
    sink.out().tag(arrangement);
    if (arrangement == SORTED) {
      Object comparator = comparatorOf(value);
      sink.part(".comparator()", view == null ? comparator : view.of(comparator));
    } else if (arrangement == WITH_DEFAULTS) {
      sink.bag(defaultsOf((Properties) value));
    }
    return arrangement == ORDERED || arrangement == SORTED || arrangement == BY_ACCESS;
  }

  /** An unmodifiable, synchronized or checked wrapper has the rules of what it wraps. */
  private static boolean writeRulesOfWrapped(Object wrapper, @Nullable View view, ValueSink sink) {
    Object wrapped = SerialForm.firstPartOf(wrapper);
    if (wrapped == null || Jdk.owns(wrapped.getClass())) {
      if (wrapped instanceof Collection<?> || wrapped instanceof Map<?, ?>) {
        return writeRules(wrapped, wrapped.getClass(), view, sink);
      }
      // A serial stand-in. List.of shares one with Set.of and Map.of, so the wrapper's kind
      // decides.
      boolean hashed =
          wrapped != null
              && wrapped.getClass().getName().equals("java.util.CollSer")
              && (wrapper instanceof Set<?> || wrapper instanceof Map<?, ?>);
      sink.out().tag(hashed ? UNORDERED : ORDERED);
      return !hashed;
    }
    // A library's own key covers the order, if it has one.
    sink.out().tag(WRAPPING);
    sink.part("", view == null ? wrapped : view.of(wrapped));
    return !(wrapped instanceof Collection<?> || wrapped instanceof Map<?, ?>);
  }

  private static int arrangementOf(Class<?> type) {
    String name = type.getName();
    int nested = name.indexOf('$');
    String outer = nested < 0 ? name : name.substring(0, nested);
    if (SortedSet.class.isAssignableFrom(type)
        || SortedMap.class.isAssignableFrom(type)
        || type == PriorityQueue.class
        || type == PriorityBlockingQueue.class) {
      return SORTED;
    } else if (List.class.isAssignableFrom(type)) {
      return ORDERED;
    } else if (outer.equals("java.util.Collections")) {
      return arrangementOfAdapter(name.substring(nested + 1));
    } else if (outer.equals("java.util.IdentityHashMap")) {
      return BY_IDENTITY;
    } else if (type == LinkedHashMap.class) {
      return BY_ACCESS;
    } else if (Properties.class.isAssignableFrom(type)) {
      return WITH_DEFAULTS;
    }
    return HASHED.contains(outer) ? UNORDERED : ORDERED;
  }

  private static int arrangementOfAdapter(String name) {
    if (name.startsWith("Empty") || name.startsWith("Singleton")) {
      return UNORDERED;
    }
    boolean wraps =
        name.startsWith("Unmodifiable")
            || name.startsWith("Synchronized")
            || name.startsWith("Checked")
            || name.endsWith("SetFromMap")
            || name.equals("AsLIFOQueue");
    // A checked map's entry set is the one wrapper that is not serializable.
    return wraps && !name.endsWith("CheckedEntrySet") ? WRAPPING : ORDERED;
  }

  private static @Nullable Object comparatorOf(Object sorted) {
    if (sorted instanceof SortedSet<?> set) {
      return set.comparator();
    } else if (sorted instanceof SortedMap<?, ?> map) {
      return map.comparator();
    } else if (sorted instanceof PriorityQueue<?> queue) {
      return queue.comparator();
    }
    return ((PriorityBlockingQueue<?>) sorted).comparator();
  }

  private static Object[] defaultsOf(Properties properties) {
    List<MapEntry> defaults = new ArrayList<>();
    for (String name : properties.stringPropertyNames()) {
      if (!(properties.get(name) instanceof String)) {
        defaults.add(new MapEntry(name, properties.getProperty(name)));
      }
    }
    return defaults.toArray();
  }
}
