package dev.memostore.internal.value.object;

import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import org.jspecify.annotations.Nullable;

/** An object of {@code type}, left to the serializer that the user registered for a supertype. */
public record UserFormat(Class<?> registered, Class<?> type) implements ValueFormat {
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
