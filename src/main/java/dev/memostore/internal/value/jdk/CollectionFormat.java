package dev.memostore.internal.value.jdk;

import com.esotericsoftware.kryo.io.Output;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.CycleRepairs;
import dev.memostore.internal.value.format.ForwardReference;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The JDK's common mutable collections: what the constructor needs, a count, and the elements, or
 * keys and values in turn. Their subclasses, and the rarer ones, go by their serialization hooks.
 */
public enum CollectionFormat implements ValueFormat {
  ARRAY_LIST(40),
  LINKED_LIST(41),
  ARRAY_DEQUE(42),
  HASH_SET(43),
  LINKED_HASH_SET(44),
  TREE_SET(45),
  HASH_MAP(46),
  LINKED_HASH_MAP(47),
  TREE_MAP(48),
  CONCURRENT_HASH_MAP(49);

  private final int tag;

  CollectionFormat(int tag) {
    this.tag = tag;
  }

  public static @Nullable CollectionFormat of(Class<?> jdkType) {
    return switch (jdkType.getName()) {
      case "java.util.ArrayList" -> ARRAY_LIST;
      case "java.util.LinkedList" -> LINKED_LIST;
      case "java.util.ArrayDeque" -> ARRAY_DEQUE;
      case "java.util.HashSet" -> HASH_SET;
      case "java.util.LinkedHashSet" -> LINKED_HASH_SET;
      case "java.util.TreeSet" -> TREE_SET;
      case "java.util.HashMap" -> HASH_MAP;
      case "java.util.LinkedHashMap" -> LINKED_HASH_MAP;
      case "java.util.TreeMap" -> TREE_MAP;
      case "java.util.concurrent.ConcurrentHashMap" -> CONCURRENT_HASH_MAP;
      default -> null;
    };
  }

  @Override
  public int tag() {
    return tag;
  }

  @Override
  public void write(ValueWriter writer, Object value) {
    @Nullable Object[] parts = Jdk.partsOf(value);
    Output out = writer.out();
    switch (this) {
      case HASH_SET, HASH_MAP, CONCURRENT_HASH_MAP -> {
        int stride = this == HASH_SET ? 1 : 2;
        out.writeByte(HashOrder.tableBits(parts, stride, this == CONCURRENT_HASH_MAP));
        out.writeVarInt(parts.length / stride, true);
      }
      case LINKED_HASH_MAP -> out.writeBoolean(Jdk.isInAccessOrder(value));
      case TREE_SET -> writer.write(((TreeSet<?>) value).comparator(), ".comparator");
      case TREE_MAP -> writer.write(((TreeMap<?, ?>) value).comparator(), ".comparator");
      default -> {}
    }
    writeParts(writer, value, parts);
  }

  static void writeParts(ValueWriter writer, Object value, @Nullable Object[] parts) {
    writer.out().writeVarInt(parts.length, true);
    writer.writeElements(parts, value instanceof Map);
  }

  @Override
  public Object read(ValueReader reader) {
    Object container = create(reader);
    reader.announce(container);
    @Nullable Object[] parts = reader.readElements();
    CycleRepairs cycles = reader.cycles();
    if (!cycles.seen()) {
      if (!fill(container, parts)) {
        throw new RefusedValueException(
            " whose keys are no longer distinct", "Do not change a key in use");
      }
    } else if (ForwardReference.among(parts)) {
      cycles.fillLater(parts, () -> fillInCycle(container, parts, cycles));
    } else {
      fillInCycle(container, parts, cycles);
    }
    return container;
  }

  @SuppressWarnings({"unchecked", "JdkObsolete"}) // The classes and comparators are the user's.
  private Object create(ValueReader reader) {
    return switch (this) {
      case ARRAY_LIST -> new ArrayList<>();
      case LINKED_LIST -> new LinkedList<>();
      case ARRAY_DEQUE -> new ArrayDeque<>();
      case LINKED_HASH_SET -> new LinkedHashSet<>();
      case LINKED_HASH_MAP -> new LinkedHashMap<>(16, 0.75f, reader.in().readBoolean());
      case TREE_SET -> new TreeSet<>((Comparator<Object>) reader.read());
      case TREE_MAP -> new TreeMap<>((Comparator<Object>) reader.read());
      case HASH_SET, HASH_MAP, CONCURRENT_HASH_MAP -> {
        int bits = reader.in().readByte();
        float load = HashOrder.loadFactor(bits, reader.readLength());
        if (this == CONCURRENT_HASH_MAP) {
          yield new ConcurrentHashMap<>(1 << (bits - 1)); // It rounds up, to leave room.
        }
        yield this == HASH_SET ? new HashSet<>(1 << bits, load) : new HashMap<>(1 << bits, load);
      }
    };
  }

  /** Fills at once, since a hook may look, and again at the end if that put a key astray. */
  private static void fillInCycle(Object container, @Nullable Object[] parts, CycleRepairs cycles) {
    Set<?> keys = CycleRepairs.keysOf(container);
    if (keys == null) {
      fill(container, parts);
      return;
    }
    boolean[] filled = new boolean[1];
    try {
      filled[0] = fill(container, parts);
    } catch (RuntimeException unfinishedKey) {
      filled[0] = false;
    }
    cycles.checkAtEnd(
        container,
        () -> {
          if (filled[0] && CycleRepairs.findsItsKeys(keys, Integer.MAX_VALUE)) {
            return true;
          }
          keys.clear();
          filled[0] = fill(container, parts);
          return false;
        });
  }

  /** False if some keys turned out equal. */
  @SuppressWarnings("unchecked") // create() made it for any objects.
  private static boolean fill(Object container, @Nullable Object[] parts) {
    if (container instanceof Collection) {
      Collection<@Nullable Object> collection = (Collection<@Nullable Object>) container;
      collection.addAll(Arrays.asList(parts));
      return collection.size() == parts.length;
    }
    Map<@Nullable Object, @Nullable Object> map =
        (Map<@Nullable Object, @Nullable Object>) container;
    for (int i = 0; i < parts.length; i += 2) {
      map.put(parts[i], parts[i + 1]);
    }
    return map.size() == parts.length / 2;
  }
}
