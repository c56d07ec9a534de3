package dev.memostore.internal.value.jdk;

import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.util.HashMap;
import java.util.Map;

/** An enum constant, by name: constants may be added and reordered. */
public final class EnumFormat implements ValueFormat {
  private final Map<String, Object> byName = new HashMap<>();

  public EnumFormat(Class<?> type) {
    for (Object constant : type.getEnumConstants()) {
      byName.put(((Enum<?>) constant).name(), constant);
    }
  }

  @Override
  public boolean isLeaf() {
    return true;
  }

  @Override
  public void write(ValueWriter writer, Object value) {
    writer.out().writeString(((Enum<?>) value).name());
  }

  @Override
  public Object read(ValueReader reader) {
    String name = reader.in().readString();
    Object constant = byName.get(name);
    if (constant == null) {
      throw new RefusedValueException(" named " + name + ", which no longer exists", null);
    }
    return constant;
  }
}
