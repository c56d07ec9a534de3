package dev.memostore.internal.value;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** Proves values deeply immutable. Whatever cannot be proved counts as mutable. */
public final class Immutables {
  private static final long MUTABLE = -1;

  /** Small values are walked without remembering what was seen, which costs more than it saves. */
  private static final int UNTRACKED_OBJECTS = 16;

  /** A flat part below this size counts each time that it occurs, for the same reason. */
  private static final int SMALL_BYTES = 512;

  private final ArrayDeque<Object> unvisited = new ArrayDeque<>(4);
  private @Nullable Set<Object> seen;
  private int objects;
  private long bytes;

  private Immutables() {}

  /** The approximate heap bytes of a provably, deeply immutable value; otherwise -1. */
  public static long sizeIfImmutable(@Nullable Object value) {
    if (value == null) {
      return 0;
    }
    long size = scalarSize(value);
    if (size != MUTABLE) {
      return size;
    }
    try {
      ClassMutability layout = ClassMutability.of(value.getClass());
      return switch (layout.kind()) {
        case MUTABLE -> MUTABLE;
        case LEAF -> layout.bytes();
        case ARRAY -> Array.getLength(value) == 0 ? ClassMutability.HEADER : MUTABLE;
        default -> new Immutables().walk(value);
      };
    } catch (ReflectiveOperationException
        | RuntimeException
        | LinkageError
        | VirtualMachineError e) {
      return MUTABLE;
    }
  }

  /** Whether it is a library's immutable collection or map, whatever its members are. */
  public static boolean isLibraryContainer(Class<?> type) {
    ClassMutability.Kind kind = ClassMutability.libraryKind(type);
    return kind == ClassMutability.Kind.COLLECTION || kind == ClassMutability.Kind.MAP;
  }

  private static long scalarSize(Object value) {
    if (value instanceof String text) {
      return 40L + text.length();
    }
    if (value instanceof Long || value instanceof Double) {
      return 24;
    }
    boolean small =
        value instanceof Integer
            || value instanceof Boolean
            || value instanceof Float
            || value instanceof Character
            || value instanceof Short
            || value instanceof Byte;
    return small ? ClassMutability.HEADER : MUTABLE;
  }

  private long walk(Object root) throws IllegalAccessException {
    for (Object next = root; next != null; next = unvisited.pollLast()) {
      if (!visit(next)) {
        return MUTABLE;
      }
    }
    return bytes;
  }

  /** Counts one object and queues its parts. False if the object itself can change. */
  private boolean visit(Object value) throws IllegalAccessException {
    ClassMutability layout = ClassMutability.of(value.getClass());
    bytes += layout.bytes();
    switch (layout.kind()) {
      case MUTABLE -> {
        return false;
      }
      case ARRAY -> {
        return Array.getLength(value) == 0;
      }
      case LEAF -> {}
      case TEXT -> bytes += 64 + 2L * value.toString().length();
      case NUMBER -> {
        BigInteger digits = value instanceof BigDecimal d ? d.unscaledValue() : (BigInteger) value;
        bytes += ClassMutability.HEADER + digits.bitLength() / 8;
      }
      case OPTIONAL -> add(((Optional<?>) value).orElse(null));
      case ENTRY -> addEntry((Map.Entry<?, ?>) value);
      case COLLECTION -> {
        add(value instanceof SortedSet<?> sorted ? sorted.comparator() : null);
        for (Object element : (Collection<?>) value) {
          bytes += 8;
          add(element);
        }
      }
      case MAP -> {
        add(value instanceof SortedMap<?, ?> sorted ? sorted.comparator() : null);
        for (Map.Entry<?, ?> entry : ((Map<?, ?>) value).entrySet()) {
          bytes += ClassMutability.HEADER;
          addEntry(entry);
        }
      }
      case FIELDS -> {
        for (Field field : layout.references()) {
          add(field.get(value));
        }
      }
    }
    return true;
  }

  /** The size of a leaf, or of an object that holds only leaves, as a row of data does. */
  private static long flatSize(Object value) throws IllegalAccessException {
    long size = scalarSize(value);
    if (size != MUTABLE) {
      return size;
    }
    ClassMutability layout = ClassMutability.of(value.getClass());
    if (layout.kind() != ClassMutability.Kind.FIELDS) {
      return leafSize(value);
    }
    size = layout.bytes();
    for (Field field : layout.references()) {
      Object part = field.get(value);
      long more = part == null ? 0 : leafSize(part);
      if (more == MUTABLE || more >= SMALL_BYTES) {
        return MUTABLE;
      }
      size += more;
    }
    return size;
  }

  private static long leafSize(Object value) {
    long size = scalarSize(value);
    if (size != MUTABLE) {
      return size;
    }
    ClassMutability layout = ClassMutability.of(value.getClass());
    return layout.kind() == ClassMutability.Kind.LEAF ? layout.bytes() : MUTABLE;
  }

  private void addEntry(Map.Entry<?, ?> entry) throws IllegalAccessException {
    add(entry.getKey());
    add(entry.getValue());
  }

  private void add(@Nullable Object part) throws IllegalAccessException {
    if (part == null) {
      return;
    }
    long size = flatSize(part);
    if (size == MUTABLE) {
      if (isNew(part)) {
        unvisited.add(part);
      }
    } else if (size < SMALL_BYTES || isNew(part)) {
      bytes += size;
    }
  }

  private boolean isNew(Object part) {
    if (seen == null) {
      if (++objects <= UNTRACKED_OBJECTS) {
        return true;
      }
      seen = Collections.newSetFromMap(new IdentityHashMap<>());
    }
    return seen.add(part);
  }
}
