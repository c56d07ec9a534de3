package dev.memostore.internal.value.object;

import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * An object that only Java serialization can copy, since it has hooks of its own or keeps state in
 * the JDK's closed fields. After it come the fields that Java serialization would silently drop.
 */
public final class HookedFormat implements ValueFormat {
  private final StoredField[] dropped;
  private final boolean resolves;
  private final boolean watchHashes;
  private final Class<?> type;

  public HookedFormat(Class<?> type, List<Field> dropped) {
    this.type = type;
    this.dropped = StoredField.of(dropped);
    this.resolves = SerializationHooks.readResolve(type) != null;
    this.watchHashes = hashesOutOfSight(type);
  }

  /** A multimap, multiset or table: it looks things up, but does not show its keys as a set. */
  private static boolean hashesOutOfSight(Class<?> type) {
    if (Jdk.owns(type)
        || List.class.isAssignableFrom(type)
        || Set.class.isAssignableFrom(type)
        || Map.class.isAssignableFrom(type)) {
      return false;
    }
    for (Method method : type.getMethods()) {
      if (method.getName().startsWith("contains")) {
        return true;
      }
    }
    return false;
  }

  @Override
  public void write(ValueWriter writer, Object value) throws IOException, IllegalAccessException {
    writer.writeWithHooks(value, !resolves);
    for (StoredField slot : dropped) {
      slot.write(writer, value);
    }
  }

  @Override
  public @Nullable Object read(ValueReader reader)
      throws IOException, ReflectiveOperationException {
    int holes = reader.cycles().holes();
    Object value = reader.readWithHooks(watchHashes);
    reader.cycles().requireNoNewHoles(holes);
    reader.cycles().watchKeys(value);
    if (!resolves) {
      reader.announce(Objects.requireNonNull(value));
    }
    for (StoredField slot : dropped) {
      if (value != null && value.getClass() == type) {
        slot.readInto(value, reader);
      } else {
        slot.read(reader);
      }
    }
    return value;
  }
}
