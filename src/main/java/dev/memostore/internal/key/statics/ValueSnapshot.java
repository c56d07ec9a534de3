package dev.memostore.internal.key.statics;

import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.reflect.Jdk;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.text.DateFormat;
import java.text.Format;
import java.text.MessageFormat;
import java.text.NumberFormat;
import java.util.BitSet;
import java.util.Calendar;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.TimeZone;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * What a field or a holder had in it, to tell quickly whether that is still there. No {@code
 * equals} of the user's runs.
 */
abstract class ValueSnapshot {
  /** Approximate heap bytes. */
  final int weight;

  private ValueSnapshot(int copiedBytes) {
    weight = 32 + copiedBytes;
  }

  abstract boolean holds();

  static boolean allHold(List<ValueSnapshot> snapshots) {
    try {
      for (int i = 0; i < snapshots.size(); i++) {
        if (!snapshots.get(i).holds()) {
          return false;
        }
      }
      return true;
    } catch (RuntimeException changedMeanwhile) {
      return false;
    }
  }

  /** For the small objects of the JDK that can be changed in place; null for any other. */
  static @Nullable ValueSnapshot ofHiddenState(Object value) {
    Object state = hiddenStateOf(value);
    return state == null
        ? null
        : new ValueSnapshot(128) {
          @Override
          boolean holds() {
            return (value instanceof Format || value instanceof Calendar)
                ? state.equals(value)
                : Objects.deepEquals(state, hiddenStateOf(value));
          }
        };
  }

  private static @Nullable Object hiddenStateOf(Object value) {
    if (value instanceof DateFormat
        || value instanceof NumberFormat
        || value instanceof MessageFormat) {
      return ((Format) value).clone();
    } else if (value instanceof Calendar calendar) {
      return calendar.clone();
    } else if (value instanceof StringBuilder || value instanceof StringBuffer) {
      return ((CharSequence) value).length();
    } else if (value instanceof Random) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
        out.writeObject(value);
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      return bytes.toByteArray();
    }
    return null;
  }

  static ValueSnapshot ofField(Field field, @Nullable Object owner, @Nullable Object value) {
    return new ValueSnapshot(0) {
      @Override
      boolean holds() {
        Object now = MemberAccess.read(field, owner);
        return field.getType().isPrimitive() ? Objects.equals(now, value) : now == value;
      }
    };
  }

  static ValueSnapshot ofSize(Object holder) {
    int size = sizeOf(holder);
    return new ValueSnapshot(0) {
      @Override
      boolean holds() {
        return sizeOf(holder) == size;
      }
    };
  }

  static ValueSnapshot ofContent(Object holder) {
    Object copy = copyOf(holder);
    if (copy != null) {
      return new ValueSnapshot(128 * sizeOf(holder)) {
        @Override
        boolean holds() {
          return Objects.deepEquals(copy, holder);
        }
      };
    }
    @Nullable Object[] parts = partsOf(holder).clone();
    return new ValueSnapshot(8 * parts.length) {
      @Override
      boolean holds() {
        if (holder instanceof Map<?, ?> map) {
          return hasEntries(map, parts);
        }
        @Nullable Object[] now = partsOf(holder);
        boolean same = now.length == parts.length;
        for (int i = 0; same && i < parts.length; i++) {
          same = now[i] == parts[i];
        }
        return same;
      }
    };
  }

  private static boolean hasEntries(Map<?, ?> map, @Nullable Object[] parts) {
    int at = 0;
    for (Map.Entry<?, ?> entry : map.entrySet()) {
      if (at == parts.length || entry.getKey() != parts[at++] || entry.getValue() != parts[at++]) {
        return false;
      }
    }
    return at == parts.length;
  }

  /** What comparing its content costs, in comparisons of two references. */
  static int sizeOf(Object holder) {
    if (holder instanceof Collection<?> collection) {
      return collection.size();
    } else if (holder instanceof Map<?, ?> map) {
      return map.size();
    } else if (holder instanceof Object[] array) {
      return array.length;
    } else if (holder instanceof BitSet bits) {
      return bits.length() / 1024;
    }
    return holder.getClass().isArray() ? Array.getLength(holder) / 16 : 1;
  }

  /** A map's keys and values come in turn. */
  static @Nullable Object[] partsOf(Object holder) {
    if (holder instanceof Object[] array) {
      return array;
    } else if (holder instanceof Collection<?> || holder instanceof Map<?, ?>) {
      return Jdk.partsOf(holder);
    } else if (holder instanceof Map.Entry<?, ?> entry) {
      return new Object[] {entry.getKey(), entry.getValue()};
    } else if (holder instanceof AtomicReference<?> reference) {
      return new Object[] {reference.get()};
    } else if (ThreadBound.isOne(holder)) {
      return new Object[] {ThreadBound.valueOf(holder)};
    } else if (holder instanceof AtomicBoolean flag) {
      return new Object[] {flag.get()};
    }
    return new Object[] {((Optional<?>) holder).orElse(null)};
  }

  /** Null for a holder of other objects. */
  @SuppressWarnings("JavaUtilDate") // The user's setting is one.
  private static @Nullable Object copyOf(Object value) {
    Class<?> element = value.getClass().getComponentType();
    if (element != null && element.isPrimitive()) {
      int length = Array.getLength(value);
      Object copy = Array.newInstance(element, length);
      System.arraycopy(value, 0, copy, 0, length);
      return copy;
    } else if (value instanceof BitSet bits) {
      return bits.clone();
    } else if (value instanceof Date date) {
      return date.clone();
    }
    return value instanceof TimeZone zone ? zone.clone() : null;
  }
}
