package dev.memostore.spring;

import java.lang.ref.WeakReference;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.format.DateTimeFormatter;
import java.time.temporal.TemporalAmount;
import java.util.TimeZone;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.util.ObjectUtils;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.unit.DataSize;

/**
 * A field that holds a setting, as it was when it was read. It keeps no object alive.
 *
 * @param value tells what the field held from any other value
 */
record Setting(Field field, WeakReference<@Nullable Object> owner, String value) {
  /** The owner is null for a static field. */
  static Setting in(Field field, @Nullable Object owner) {
    return new Setting(field, new WeakReference<>(owner), identify(field, owner));
  }

  /** Whether the field has been given another value since. */
  boolean hasChanged() {
    Object alive = owner.get();
    return (alive != null || Modifier.isStatic(field.getModifiers()))
        && !identify(field, alive).equals(value);
  }

  private static String identify(Field field, @Nullable Object owner) {
    Object value = ReflectionUtils.getField(field, owner);
    return value != null && isPlain(value.getClass())
        ? textOf(value)
        : ObjectUtils.identityToString(value);
  }

  static String nameOf(Field field) {
    return field.getDeclaringClass().getSimpleName() + "." + field.getName();
  }

  /** Counters and buffers are numbers and text too, but change as the bean works. */
  static boolean isPlain(Class<?> type) {
    return type == DataSize.class
        || type == DateTimeFormatter.class
        || TemporalAmount.class.isAssignableFrom(type)
        || (BeanUtils.isSimpleValueType(type)
            && !type.getPackageName().equals("java.util.concurrent.atomic")
            && !Appendable.class.isAssignableFrom(type));
  }

  /** Of a value that is plain. */
  static String textOf(Object value) {
    String text =
        value instanceof Enum<?> constant
            ? constant.name()
            : value instanceof TimeZone zone ? zone.getID() : value.toString();
    return value.getClass().getName() + " " + text.length() + " " + text;
  }
}
