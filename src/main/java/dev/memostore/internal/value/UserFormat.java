package dev.memostore.internal.value;

import org.jspecify.annotations.Nullable;

/** An object of {@code type}, left to the serializer that the user registered for a supertype. */
record UserFormat(Class<?> registered, Class<?> type) implements Format {
  @Override
  public void write(ValueWriter writer, Object value) {
    writer.writeWithUserSerializer(registered, value);
  }

  @Override
  public @Nullable Object read(ValueReader reader) {
    int holes = reader.cycles().holes();
    Object value = reader.readWithUserSerializer(registered, type);
    reader.cycles().requireNoNewHoles(holes);
    return value;
  }
}
