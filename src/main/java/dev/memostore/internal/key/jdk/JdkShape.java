package dev.memostore.internal.key.jdk;

import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Jdk;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;

/** A class of the JDK, or the part of a user's object that it inherits from one. */
public final class JdkShape implements KeyShape {
  /** All that stands for a date in its holder's body, but for the day. */
  private static final byte[] BEFORE_DAY = beforeDay();

  private final Class<?> type;
  private final boolean collection;

  public JdkShape(Class<?> type) {
    this.type = type;
    this.collection = Collection.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
  }

  private static byte[] beforeDay() {
    byte[] sealed = KeyEncoder.keeping(32).tag(KeyTag.JDK_VALUE).text("LocalDate").int64(0).seal();
    return Arrays.copyOf(sealed, sealed.length - Long.BYTES);
  }

  /** Writes a date straight into the body of its holder. Rows of data have one as a rule. */
  public static void writeSealed(LocalDate date, KeyEncoder out) {
    out.raw(BEFORE_DAY).int64(date.toEpochDay());
  }

  /** Whether a subclass's own fields are all there is to it. */
  public static boolean addsNothing(Class<?> base) {
    if (base.getName().startsWith("java.util.Abstract") && base.getEnclosingClass() == null) {
      return true;
    }
    for (Class<?> level = base; level != null; level = level.getSuperclass()) {
      for (Field field : level.getDeclaredFields()) {
        if (!Modifier.isStatic(field.getModifiers())) {
          return SpecialTypes.isPlumbing(base);
        }
      }
    }
    // Reflection hides the fields of a few classes, such as AccessibleObject.
    return base == Object.class || Modifier.isAbstract(base.getModifiers());
  }

  /** Whether this is an object of the JDK whose state there is no way to read. */
  public static boolean isOpaque(Object value) {
    Class<?> type = value.getClass();
    return Jdk.owns(type)
        && !(value instanceof Serializable
            || value instanceof Collection<?>
            || value instanceof Map<?, ?>
            || JdkValues.knowsUnserializable(value))
        && Libraries.first(library -> library.keyOf(type)) == null;
  }

  @Override
  public void write(Object value, ValueSink sink) {
    if (collection) {
      JdkCollections.write(value, type, sink);
    } else if (type == Object.class) {
      sink.out().tag(KeyTag.OBJECT);
    } else if (!JdkValues.write(value, type, sink)) {
      if (!Serializable.class.isAssignableFrom(type)) {
        throw UnkeyableValueException.ofType(type.getName());
      }
      SerialForm.write(value, sink);
      if (value instanceof Throwable thrown) {
        sink.part(".getMessage()", thrown.getMessage()); // The JVM's own are not serialized.
      }
    }
  }
}
