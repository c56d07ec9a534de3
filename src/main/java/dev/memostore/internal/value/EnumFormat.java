package dev.memostore.internal.value;

import java.util.HashMap;
import java.util.Map;

/** An enum constant, by name: constants may be added and reordered. */
final class EnumFormat implements Format {
  private final Map<String, Object> byName = new HashMap<>();

  EnumFormat(Class<?> type) {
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
      throw new Refusal(" named " + name + ", which no longer exists", null);
    }
    return constant;
  }
}
