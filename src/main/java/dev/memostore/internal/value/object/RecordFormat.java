package dev.memostore.internal.value.object;

import dev.memostore.internal.value.format.ForwardReference;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A record: its fields in order. Only its canonical constructor can set them, and that may compute
 * something new from what it is given, so the outcome is compared with what was stored.
 */
public final class RecordFormat implements ValueFormat {
  private final StoredField[] slots;
  private final Constructor<?> constructor;
  private final @Nullable MethodHandle readResolve;

  private RecordFormat(
      StoredField[] slots, Constructor<?> constructor, @Nullable MethodHandle resolve) {
    this.slots = slots;
    this.constructor = constructor;
    this.readResolve = resolve;
  }

  /** Null if the canonical constructor is out of reach. */
  public static @Nullable RecordFormat of(
      Class<?> type, List<Field> components, @Nullable MethodHandle readResolve) {
    Class<?>[] parameters = new Class<?>[components.size()];
    for (int i = 0; i < parameters.length; i++) {
      parameters[i] = components.get(i).getType();
    }
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (Arrays.equals(constructor.getParameterTypes(), parameters)
          && constructor.trySetAccessible()) {
        return new RecordFormat(StoredField.of(components), constructor, readResolve);
      }
    }
    return null;
  }

  @Override
  public void write(ValueWriter writer, Object value) throws IllegalAccessException {
    for (StoredField slot : slots) {
      slot.write(writer, value);
    }
  }

  @Override
  public void expectParts(ValueWriter writer, Object value) {
    for (StoredField slot : slots) {
      slot.expect(writer, value);
    }
  }

  @Override
  public @Nullable Object read(ValueReader reader) {
    @Nullable Object[] parts = new Object[slots.length];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = slots[i].read(reader);
    }
    return reader.cycles().seen() && ForwardReference.among(parts)
        ? ForwardReference.after(parts, () -> build(parts, reader))
        : build(parts, reader);
  }

  private @Nullable Object build(@Nullable Object[] parts, ValueReader reader) {
    Object built;
    try {
      built = constructor.newInstance(parts);
    } catch (ReflectiveOperationException e) {
      Throwable cause = e.getCause() == null ? e : e.getCause();
      throw new RefusedValueException(
          " whose constructor rejects its own fields (" + cause + ")", null, cause);
    }
    for (int i = 0; i < parts.length; i++) {
      Object given = parts[i];
      if (slots[i].holds(built, given)) {
        continue;
      }
      Object kept = slots[i].get(built);
      if (reader.cycles().seen()) {
        // A defensive copy of an unfinished collection stays unfinished.
        reader.cycles().checkAtEnd(built, () -> isCopy(kept, given, reader));
      } else if (!isCopy(kept, given, reader)) {
        throw new RefusedValueException(
            " whose constructor changes " + slots[i].field.getName() + " each time it runs",
            "Move that step to a factory method");
      }
    }
    return readResolve == null ? built : SerializationHooks.call(readResolve, built);
  }

  private static boolean isCopy(@Nullable Object kept, @Nullable Object given, ValueReader reader) {
    return Objects.deepEquals(kept, given)
        || (kept != null && given != null && reader.sameContent(kept, given));
  }
}
