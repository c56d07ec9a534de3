package dev.memostore.internal.call.tier;

import dev.memostore.Keyed;
import dev.memostore.NotKey;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.reflect.Jdk;
import java.io.File;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.RecordComponent;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.temporal.TemporalAccessor;
import java.time.temporal.TemporalAmount;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A call's arguments in short, for listings. It calls no {@code toString} of the user's, which
 * could show a field that was left out of the key because it is secret.
 */
public final class ArgumentPreview {
  private static final int LONGEST = 60;
  private static final int DEEPEST = 3;

  private final Set<Class<?>> keyedByFunction;

  public ArgumentPreview(Set<Class<?>> keyedByFunction) {
    this.keyedByFunction = Set.copyOf(keyedByFunction);
  }

  String of(Signature signature, @Nullable Object[] args) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < args.length && text.length() <= LONGEST; i++) {
      text.append(i == 0 ? "" : ", ");
      if (signature.parameters().get(i) == Signature.Role.NOT_KEY) {
        text.append('_');
      } else {
        append(text, args[i], 0);
      }
    }
    if (text.length() <= LONGEST) {
      return text.toString();
    }
    int end = Character.isHighSurrogate(text.charAt(LONGEST - 4)) ? LONGEST - 4 : LONGEST - 3;
    return text.substring(0, end) + "...";
  }

  private void append(StringBuilder text, @Nullable Object value, int depth) {
    if (value == null) {
      text.append("null");
    } else if (depth > DEEPEST || hasOwnKey(value)) {
      text.append(value.getClass().getSimpleName());
    } else if (value instanceof String string) {
      text.append('"').append(string, 0, Math.min(string.length(), LONGEST)).append('"');
    } else if (value instanceof Enum<?> constant) {
      text.append(constant.name());
    } else if (value instanceof Path path) {
      text.append(path.getFileName() == null ? path : path.getFileName());
    } else if (value instanceof File file) {
      text.append(file.getName());
    } else if (value instanceof BigInteger number && number.bitLength() > 4 * LONGEST) {
      text.append("BigInteger");
    } else if (isPlainValue(value)) {
      text.append(value);
    } else if (value instanceof Record record) {
      appendComponents(text, record, depth);
    } else if (value.getClass().isArray()) {
      text.append(value.getClass().getComponentType().getSimpleName());
      text.append('[').append(Array.getLength(value)).append(']');
    } else if (value instanceof Collection<?> items && Jdk.owns(items.getClass())) {
      text.append('[').append(items.size()).append(" items]");
    } else if (value instanceof Map<?, ?> map && Jdk.owns(map.getClass())) {
      text.append('{').append(map.size()).append(" entries}");
    } else {
      text.append(value.getClass().isHidden() ? "lambda" : value.getClass().getSimpleName());
    }
  }

  private void appendComponents(StringBuilder text, Record record, int depth) {
    text.append(record.getClass().getSimpleName()).append('(');
    RecordComponent[] components = record.getClass().getRecordComponents();
    for (int i = 0; i < components.length && text.length() <= LONGEST; i++) {
      text.append(i == 0 ? "" : ", ");
      try {
        Field field = record.getClass().getDeclaredField(components[i].getName());
        if (field.isAnnotationPresent(NotKey.class) || !field.trySetAccessible()) {
          text.append('_');
        } else {
          append(text, field.get(record), depth + 1);
        }
      } catch (ReflectiveOperationException e) {
        text.append('_');
      }
    }
    text.append(')');
  }

  private boolean hasOwnKey(Object value) {
    for (Class<?> type : keyedByFunction) {
      if (type.isInstance(value)) {
        return true;
      }
    }
    return value instanceof Keyed;
  }

  private static boolean isPlainValue(Object value) {
    return Jdk.owns(value.getClass())
        && (value instanceof Number
            || value instanceof Boolean
            || value instanceof Character
            || value instanceof TemporalAccessor
            || value instanceof TemporalAmount
            || value instanceof UUID);
  }
}
