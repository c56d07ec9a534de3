package dev.memostore.internal.value;

import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/** Proves values deeply immutable. Whatever cannot be proved counts as mutable. */
public final class Immutables {
  private static final long MUTABLE = -1;
  private static final int HEADER = 16;
  private static final String GUAVA = "com.google.common.collect.";

  /** Small values are walked without remembering what was seen, which costs more than it saves. */
  private static final int UNTRACKED_OBJECTS = 16;

  private enum Kind {
    MUTABLE,
    LEAF,
    TEXT,
    NUMBER,
    ARRAY,
    OPTIONAL,
    ENTRY,
    COLLECTION,
    MAP,
    FIELDS
  }

  private record Layout(Kind kind, int bytes, List<Field> references) {
    Layout(Kind kind, int bytes) {
      this(kind, bytes, List.of());
    }
  }

  private static final PerClass<Layout> LAYOUTS =
      new PerClass<>() {
        @Override
        Layout compute(Class<?> type) {
          if (type.isArray()) {
            return new Layout(Kind.ARRAY, HEADER);
          }
          if (Enum.class.isAssignableFrom(type)) {
            return new Layout(Kind.LEAF, 0);
          }
          if (Jdk.owns(type)) {
            return new Layout(jdkKind(type), 40);
          }
          Kind guava = guavaKind(type);
          return guava == null ? fieldLayout(type) : new Layout(guava, 40);
        }
      };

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
      Layout layout = LAYOUTS.get(value.getClass());
      return switch (layout.kind) {
        case MUTABLE -> MUTABLE;
        case LEAF -> layout.bytes;
        case ARRAY -> Array.getLength(value) == 0 ? HEADER : MUTABLE;
        default -> new Immutables().walk(value);
      };
    } catch (ReflectiveOperationException
        | RuntimeException
        | LinkageError
        | VirtualMachineError e) {
      return MUTABLE;
    }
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
    return small ? HEADER : MUTABLE;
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
    Layout layout = LAYOUTS.get(value.getClass());
    bytes += layout.bytes;
    switch (layout.kind) {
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
        bytes += HEADER + digits.bitLength() / 8;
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
          bytes += HEADER;
          addEntry(entry);
        }
      }
      case FIELDS -> {
        for (Field field : layout.references) {
          add(field.get(value));
        }
      }
    }
    return true;
  }

  private void addEntry(Map.Entry<?, ?> entry) {
    add(entry.getKey());
    add(entry.getValue());
  }

  private void add(@Nullable Object part) {
    if (part == null) {
      return;
    }
    long size = scalarSize(part);
    if (size == MUTABLE) {
      if (isNew(part)) {
        unvisited.add(part);
      }
    } else if (size < 256 || isNew(part)) {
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

  private static Kind jdkKind(Class<?> type) {
    return switch (type.getName()) {
      case "java.math.BigInteger", "java.math.BigDecimal" -> Kind.NUMBER;
      case "java.io.File", "java.net.URI", "java.util.regex.Pattern" -> Kind.TEXT;
      case "java.lang.Class",
          "java.lang.String$CaseInsensitiveComparator",
          "java.math.MathContext",
          "java.nio.file.attribute.FileTime",
          "java.util.Collections$ReverseComparator",
          "java.util.Currency",
          "java.util.Locale",
          "java.util.OptionalDouble",
          "java.util.OptionalInt",
          "java.util.OptionalLong",
          "java.util.UUID" ->
          Kind.LEAF;
      case "java.util.Optional" -> Kind.OPTIONAL;
      case "java.util.KeyValueHolder", "java.util.AbstractMap$SimpleImmutableEntry" -> Kind.ENTRY;
      case "java.util.ImmutableCollections$List12",
          "java.util.ImmutableCollections$ListN",
          "java.util.ImmutableCollections$SubList",
          "java.util.ImmutableCollections$Set12",
          "java.util.ImmutableCollections$SetN",
          "java.util.Collections$CopiesList",
          "java.util.Collections$EmptyList",
          "java.util.Collections$EmptySet",
          "java.util.Collections$SingletonList",
          "java.util.Collections$SingletonSet" ->
          Kind.COLLECTION;
      case "java.util.ImmutableCollections$Map1",
          "java.util.ImmutableCollections$MapN",
          "java.util.Collections$EmptyMap",
          "java.util.Collections$SingletonMap" ->
          Kind.MAP;
      default -> {
        if (Path.class.isAssignableFrom(type)) {
          yield Kind.TEXT;
        }
        yield isTime(type) || Charset.class.isAssignableFrom(type) ? Kind.LEAF : Kind.MUTABLE;
      }
    };
  }

  private static boolean isTime(Class<?> type) {
    String home = type.getPackageName();
    return (home.equals("java.time") || home.equals("java.time.chrono"))
        && (TemporalAccessor.class.isAssignableFrom(type)
            || TemporalAmount.class.isAssignableFrom(type)
            || ZoneId.class.isAssignableFrom(type));
  }

  /** Guava's immutable classes cache views in plain fields, but only Guava can subclass them. */
  private static @Nullable Kind guavaKind(Class<?> type) {
    for (Class<?> c = type; c != null && c.getName().startsWith(GUAVA); c = c.getSuperclass()) {
      switch (c.getName().substring(GUAVA.length())) {
        case "ContiguousSet" -> {
          return Kind.MUTABLE; // Too many elements to walk, made by a domain of the user's.
        }
        case "ImmutableCollection" -> {
          return Kind.COLLECTION;
        }
        case "ImmutableMap" -> {
          return Kind.MAP;
        }
        case "ImmutableEntry" -> {
          return Kind.ENTRY;
        }
        case "NaturalOrdering", "ReverseNaturalOrdering" -> {
          return Kind.LEAF;
        }
        default -> {}
      }
    }
    return null;
  }

  private static Layout fieldLayout(Class<?> type) {
    Layout mutable = new Layout(Kind.MUTABLE, 0);
    // A resource or a cursor may keep its state elsewhere, behind a final number.
    if (type.isHidden()
        || AutoCloseable.class.isAssignableFrom(type)
        || Iterator.class.isAssignableFrom(type)) {
      return mutable;
    }
    List<Field> references = new ArrayList<>();
    int bytes = HEADER;
    for (Class<?> c = type; c != null; c = c.getSuperclass()) {
      for (Field field : c.getDeclaredFields()) {
        if (Modifier.isStatic(field.getModifiers()) || isGuavaView(field)) {
          continue;
        }
        if (!Modifier.isFinal(field.getModifiers()) || Jdk.owns(c) || !field.trySetAccessible()) {
          return mutable;
        }
        bytes += 6;
        if (!field.getType().isPrimitive()) {
          references.add(field);
        }
      }
    }
    return new Layout(Kind.FIELDS, bytes, List.copyOf(references));
  }

  /** A cached view of a multimap, whose content is in another field that is judged as usual. */
  private static boolean isGuavaView(Field field) {
    String owner = field.getDeclaringClass().getName();
    return !Modifier.isFinal(field.getModifiers())
        && (owner.equals(GUAVA + "AbstractMultimap")
            || owner.equals(GUAVA + "ImmutableListMultimap")
            || owner.equals(GUAVA + "ImmutableSetMultimap"));
  }
}
