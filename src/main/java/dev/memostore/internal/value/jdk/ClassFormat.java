package dev.memostore.internal.value.jdk;

import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;

/** A {@code Class} object, by name. */
public final class ClassFormat implements ValueFormat {
  public static final int TAG = 35;

  @Override
  public int tag() {
    return TAG;
  }

  @Override
  public boolean isLeaf() {
    return true;
  }

  @Override
  public void write(ValueWriter writer, Object value) {
    writer.requireLoadable((Class<?>) value);
    writer.out().writeString(((Class<?>) value).getName());
  }

  @Override
  public Object read(ValueReader reader) throws ClassNotFoundException {
    return load(reader.in().readString(), reader.loader());
  }

  public static Class<?> load(String name, ClassLoader loader) throws ClassNotFoundException {
    if (name.indexOf('.') < 0) {
      for (PrimitiveArray kind : PrimitiveArray.values()) {
        if (kind.element.getName().equals(name)) {
          return kind.element;
        }
      }
    }
    return name.equals("void") ? void.class : Class.forName(name, false, loader);
  }
}
