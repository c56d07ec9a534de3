package dev.memostore.internal.value.object;

import dev.memostore.internal.library.Library;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;

/** An object of a library's class, stored as the content that it can be built from. */
public record ConvertedFormat(Library.Conversion conversion) implements ValueFormat {
  @Override
  public void write(ValueWriter writer, Object value) throws ReflectiveOperationException {
    writer.write(conversion.contentOf(value));
  }

  @Override
  public Object read(ValueReader reader) throws ReflectiveOperationException {
    int holes = reader.cycles().holes();
    Object content = reader.read(Object.class);
    reader.cycles().requireNoNewHoles(holes);
    return conversion.rebuild(content);
  }
}
