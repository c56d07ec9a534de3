package dev.memostore.internal.value;

/** A {@code Class} object, by name. */
final class ClassFormat implements Format {
  static final int TAG = 35;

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

  static Class<?> load(String name, ClassLoader loader) throws ClassNotFoundException {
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
