package dev.memostore.spring;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.NotKey;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Library;
import dev.memostore.internal.reflect.Authorship;
import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAmount;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.core.annotation.MergedAnnotations;
import org.springframework.core.env.Environment;
import org.springframework.util.ClassUtils;
import org.springframework.util.ObjectUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.unit.DataSize;

/**
 * A digest of the plain values that a method reads from its bean, and from the objects that the
 * bean was wired with. Unlike a key it refuses nothing, and leaves out what it does not know.
 */
final class BeanSettings {
  private static final int MOST_LEVELS = 64;
  private static final String PROPERTIES =
      "org.springframework.boot.context.properties.ConfigurationProperties";

  /** What is filled after the start is data, which the application evicts for, and no setting. */
  private static final Set<Object> STARTED_EMPTY =
      Collections.newSetFromMap(
          Caffeine.newBuilder()
              .executor(Runnable::run)
              .weakKeys()
              .<Object, Boolean>build()
              .asMap());

  private final Object bean;
  private final ReachableCode code;
  private final IdentityHashMap<Object, String> digests = new IdentityHashMap<>();

  private BeanSettings(Object bean, ReachableCode code) {
    this.bean = bean;
    this.code = code;
  }

  /** Call this before the bean is used. */
  static void noteStart(Object bean) {
    for (Object object : BeanObjects.from(bean)) {
      if (Jdk.owns(object.getClass())
          && ((object instanceof Collection<?> many && many.isEmpty())
              || (object instanceof Map<?, ?> map && map.isEmpty()))) {
        STARTED_EMPTY.add(object);
      }
    }
  }

  /** Empty if there are no settings. */
  static String of(Object bean, ReachableCode code) {
    noteStart(bean);
    BeanSettings settings = new BeanSettings(bean, code);
    List<String> parts = new ArrayList<>(List.of(settings.textOf(bean, false, 0)));
    for (Field field : code.settings()) {
      if (!Modifier.isFinal(field.getModifiers()) && settings.isOwn(field.getDeclaringClass())) {
        parts.add(settings.textOf(field, null, false, 0));
      }
    }
    return digestOf(parts);
  }

  /**
   * Empty if there is nothing plain in it.
   *
   * @param isBound whether it is part of an object that Boot has filled from properties
   */
  private String textOf(@Nullable Object value, boolean isBound, int level) {
    if (value == null) {
      return "";
    }
    if (isPlain(value.getClass())) {
      String text =
          value instanceof Enum<?> constant
              ? constant.name()
              : value instanceof TimeZone zone ? zone.getID() : value.toString();
      return value.getClass().getName() + " " + text.length() + " " + text;
    }
    String digest = digests.get(value);
    if (digest == null && level < MOST_LEVELS && digests.size() < BeanObjects.MOST_OBJECTS) {
      digests.put(value, ""); // Ends a cycle.
      try {
        digest = digestOf(partsOf(value, isBound, level + 1));
      } catch (ReflectiveOperationException | RuntimeException changingOrOutOfScope) {
        digest = "";
      }
      digests.put(value, digest);
    }
    return digest == null ? "" : digest;
  }

  private List<String> partsOf(Object value, boolean isBound, int level)
      throws ReflectiveOperationException {
    Class<?> type = ClassUtils.getUserClass(value);
    Library.Substitution substitution =
        Libraries.first(library -> library.substitutionOf(value.getClass()));
    List<String> parts = new ArrayList<>();
    if (STARTED_EMPTY.contains(value)) {
      return parts;
    } else if (substitution != null) {
      parts.add(textOf(substitution.of(value).content(), isBound, level));
      if (value instanceof Environment environment) {
        parts.addAll(askedOf(environment));
      }
    } else if (value instanceof Library.Client client) {
      parts.add(String.valueOf(client.address()));
    } else if (value instanceof byte[] bytes) {
      parts.add(HexFormat.of().formatHex(bytes));
    } else if (value instanceof Optional<?> optional) {
      parts.add(textOf(optional.orElse(null), isBound, level));
    } else if (value instanceof Map<?, ?> map && !isOwn(type)) {
      map.forEach(
          (key, member) -> {
            String text = textOf(member, isBound, level);
            parts.add(text.isEmpty() ? "" : textOf(key, isBound, level) + "=" + text);
          });
    } else if (type.isArray() || (value instanceof Collection<?> && !isOwn(type))) {
      for (Object member :
          value instanceof Collection<?> many ? many.toArray() : ObjectUtils.toObjectArray(value)) {
        parts.add(textOf(member, isBound, level));
      }
    } else if (ReachableCode.counts(type) && !type.isHidden()) {
      boolean bound = isBound || MergedAnnotations.from(type).isPresent(PROPERTIES);
      fieldsOf(type, bound).forEach(field -> parts.add(textOf(field, value, bound, level)));
    }
    if ((value instanceof Set<?> && !(value instanceof LinkedHashSet<?>))
        || (value instanceof Map<?, ?> && !(value instanceof LinkedHashMap<?, ?>))) {
      Collections.sort(parts);
    }
    return parts;
  }

  /** The JVM's properties and the variables count only where the code names them. */
  private List<String> askedOf(Environment environment) {
    return code.survey(List.of(bean), List.of(), List.of(), path -> true).names.stream()
        .filter(name -> name.kind() == Dependency.Kind.PROPERTY)
        .map(name -> name.name() + "=" + environment.getProperty(name.name()))
        .sorted()
        .toList();
  }

  /** What the code of another jar reads is not known, so there all settings count. */
  private List<Field> fieldsOf(Class<?> type, boolean isBound) {
    List<Field> fields = new ArrayList<>();
    if (isOwn(type)) {
      fields.addAll(code.fieldUses().settingsOf(type, false));
    }
    Class<?> home = BeanObjects.classOf(bean);
    ReflectionUtils.doWithFields(
        type,
        fields::add,
        field ->
            !Modifier.isStatic(field.getModifiers())
                && !Modifier.isTransient(field.getModifiers())
                && Authorship.isLibrary(field.getDeclaringClass(), home)
                && (isBound
                    || field.isAnnotationPresent(Value.class)
                    || (Modifier.isFinal(field.getModifiers())
                        && isOwn(field.getDeclaringClass()))));
    return fields.stream().distinct().sorted(Comparator.comparing(Field::toString)).toList();
  }

  private String textOf(Field field, @Nullable Object owner, boolean isBound, int level) {
    if (field.isAnnotationPresent(NotKey.class) || !field.trySetAccessible()) {
      return "";
    }
    Object value = ReflectionUtils.getField(field, owner);
    String text =
        value == null && isPlain(field.getType()) ? "null" : textOf(value, isBound, level);
    return text.isEmpty() ? "" : field.getName() + "=" + text;
  }

  private boolean isOwn(Class<?> type) {
    return ReachableCode.counts(type) && Authorship.isEditable(type, BeanObjects.classOf(bean));
  }

  /** Counters and buffers are numbers and text too, but change as the bean works. */
  private static boolean isPlain(Class<?> type) {
    return type == DataSize.class
        || type == DateTimeFormatter.class
        || TemporalAmount.class.isAssignableFrom(type)
        || (BeanUtils.isSimpleValueType(type)
            && !type.getPackageName().equals("java.util.concurrent.atomic")
            && !Appendable.class.isAssignableFrom(type));
  }

  private static String digestOf(List<String> parts) {
    List<String> plain = parts.stream().filter(part -> !part.isEmpty()).toList();
    return plain.isEmpty() ? "" : Key.named(String.join("\n", plain)).toString();
  }
}
