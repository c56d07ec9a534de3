package dev.memostore.internal.value;

import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.ZoneId;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a class says of whether its instances can change.
 *
 * @param bytes the heap that an instance takes, without its parts
 * @param references for {@link Kind#FIELDS}, the fields that hold its parts
 */
record Layout(Kind kind, int bytes, List<Field> references) {
  static final int HEADER = 16;
  private static final String GUAVA = "com.google.common.collect.";

  enum Kind {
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

  Layout(Kind kind, int bytes) {
    this(kind, bytes, List.of());
  }

  static Layout of(Class<?> type) {
    return LAYOUTS.get(type);
  }

  private static Kind jdkKind(Class<?> type) {
    return switch (type.getName()) {
      case "java.math.BigInteger", "java.math.BigDecimal" -> Kind.NUMBER;
      case "java.io.File", "java.net.URI", "java.util.regex.Pattern" -> Kind.TEXT;
      case "java.lang.Class",
          "java.lang.String$CaseInsensitiveComparator",
          "java.math.MathContext",
          "java.net.URL",
          "java.nio.file.attribute.FileTime",
          "java.time.Clock$FixedClock",
          "java.time.temporal.WeekFields",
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
  static @Nullable Kind guavaKind(Class<?> type) {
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
