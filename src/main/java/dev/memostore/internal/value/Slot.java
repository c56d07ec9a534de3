package dev.memostore.internal.value;

import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One accessible field. A primitive is written bare, anything else as an object of its own. */
final class Slot {
  final Field field;
  private final String step;
  private final @Nullable Scalar primitive;

  Slot(Field field) {
    this.field = field;
    this.step = "." + field.getName();
    Class<?> type = field.getType();
    this.primitive =
        type.isPrimitive() ? Scalar.of(MethodType.methodType(type).wrap().returnType()) : null;
  }

  static Slot[] of(List<Field> fields) {
    Slot[] slots = new Slot[fields.size()];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = new Slot(fields.get(i));
    }
    return slots;
  }

  void write(ValueWriter writer, Object owner) throws IllegalAccessException {
    Object value = field.get(owner);
    if (primitive == null) {
      writer.write(value, step);
    } else {
      primitive.encode(writer.out(), value);
    }
  }

  /** May return a {@link Pending}. */
  @Nullable Object read(ValueReader reader) {
    return primitive == null ? reader.readOrPending(step) : primitive.decode(reader.in());
  }

  void readInto(Object owner, ValueReader reader) {
    Object value = read(reader);
    if (value instanceof Pending pending) {
      pending.then(built -> set(owner, built));
    } else {
      set(owner, value);
    }
  }

  /** For an object that is about to be handed to a hook, which must see the field set. */
  void readNow(Object owner, ValueReader reader) {
    Object value = read(reader);
    if (value instanceof Pending) {
      throw Cycles.unbuildable();
    }
    set(owner, value);
  }

  @Nullable Object get(Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  private void set(Object owner, @Nullable Object value) {
    try {
      field.set(owner, value);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }
}
