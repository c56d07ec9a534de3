package dev.memostore.internal.value;

import java.lang.invoke.MethodHandle;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An ordinary object: its fields, set on an instance that no constructor has touched. */
final class FieldsFormat implements Format {
  /** Enough to notice a table whose keys lie where another JVM's hash codes put them. */
  private static final int KEYS_TO_PROBE = 1_000;

  private final Slot[] slots;
  private final Constructor<?> allocator;
  private final @Nullable MethodHandle readResolve;
  private final @Nullable Slot cachedHash;
  private final boolean keyed;

  FieldsFormat(Class<?> type, List<Field> fields, @Nullable MethodHandle readResolve) {
    this.slots = Slot.of(fields);
    this.allocator = Hooks.allocator(type);
    this.readResolve = readResolve;
    this.keyed = Set.class.isAssignableFrom(type) || Map.class.isAssignableFrom(type);
    Slot hash = null;
    for (Slot slot : slots) {
      if (slot.field.getType() == int.class
          && slot.field.getName().toLowerCase(Locale.ROOT).contains("hash")) {
        hash = slot;
      }
    }
    this.cachedHash = hash;
  }

  @Override
  public void write(ValueWriter writer, Object value) throws IllegalAccessException {
    if (cachedHash != null) {
      refuseHashOfIdentity(value, cachedHash);
    }
    for (Slot slot : slots) {
      slot.write(writer, value);
    }
  }

  /** Restored, such an object would be equal to a new one, yet hash differently. */
  private void refuseHashOfIdentity(Object value, Slot hash) {
    if (!(hash.get(value) instanceof Integer cached) || cached == 0) {
      return;
    }
    for (Slot slot : slots) {
      Object part = slot.get(value);
      if ((part instanceof Enum || part instanceof Class) && value.hashCode() == cached) {
        throw new Refusal(
            " that keeps its hash code in "
                + hash.field.getName()
                + ", although that of "
                + slot.field.getName()
                + " differs from run to run",
            "Compute the hash code on demand");
      }
    }
  }

  @Override
  public @Nullable Object read(ValueReader reader) throws ReflectiveOperationException {
    Object value = allocator.newInstance();
    Cycles cycles = reader.cycles();
    int holes = cycles.holes();
    if (readResolve != null) {
      for (Slot slot : slots) {
        slot.readNow(value, reader);
      }
      cycles.requireNoNewHoles(holes);
      Object resolved = Hooks.call(readResolve, value);
      cycles.watchKeys(resolved);
      return resolved;
    }
    reader.announce(value);
    for (Slot slot : slots) {
      slot.readInto(value, reader);
    }
    if (keyed) {
      cycles.checkAtEnd(value, () -> findsItsKeys(value));
    }
    return value;
  }

  private static boolean findsItsKeys(Object value) {
    Set<?> keys = Cycles.keysOf(value);
    return keys == null || Cycles.findsItsKeys(keys, KEYS_TO_PROBE);
  }
}
