package dev.memostore.internal.value;

import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.PerClass;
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
record ClassMutability(Kind kind, int bytes, List<Field> references) {
  static final int HEADER = 16;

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

  private static final PerClass<ClassMutability> LAYOUTS =
      new PerClass<>() {
        @Override
        public ClassMutability compute(Class<?> type) {
          if (type.isArray()) {
            return new ClassMutability(Kind.ARRAY, HEADER);
          }
          if (Enum.class.isAssignableFrom(type)) {
            return new ClassMutability(Kind.LEAF, 0);
          }
          if (Jdk.owns(type)) {
            return new ClassMutability(jdkKind(type), 40);
          }
          Kind known = libraryKind(type);
          return known == null ? fieldLayout(type) : new ClassMutability(known, 40);
        }
      };

  ClassMutability(Kind kind, int bytes) {
    this(kind, bytes, List.of());
  }

  static ClassMutability of(Class<?> type) {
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

  static @Nullable Kind libraryKind(Class<?> type) {
    Library.Content content = Libraries.first(library -> library.immutableContent(type));
    return content == null
        ? null
        : switch (content) {
          case NOTHING -> Kind.LEAF;
          case ENTRY -> Kind.ENTRY;
          case COLLECTION -> Kind.COLLECTION;
          case MAP -> Kind.MAP;
          case UNBOUNDED -> Kind.MUTABLE;
        };
  }

  private static ClassMutability fieldLayout(Class<?> type) {
    ClassMutability mutable = new ClassMutability(Kind.MUTABLE, 0);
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
        if (Modifier.isStatic(field.getModifiers())
            || Libraries.any(library -> library.isCachedView(field))) {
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
    return new ClassMutability(Kind.FIELDS, bytes, List.copyOf(references));
  }
}
