package dev.memostore.internal.value.object;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.memostore.internal.value.format.CycleRepairs;
import dev.memostore.internal.value.format.ForwardReference;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import dev.memostore.internal.value.jdk.ScalarFormat;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One accessible field. A primitive is written bare, anything else as an object of its own. */
final class StoredField {
  final Field field;
  private final String step;
  private final @Nullable ScalarFormat primitive;

  StoredField(Field field) {
    this.field = field;
    this.step = "." + field.getName();
    Class<?> type = field.getType();
    this.primitive =
        type.isPrimitive()
            ? ScalarFormat.of(MethodType.methodType(type).wrap().returnType())
            : null;
  }

  static StoredField[] of(List<Field> fields) {
    StoredField[] slots = new StoredField[fields.size()];
    for (int i = 0; i < slots.length; i++) {
      slots[i] = new StoredField(fields.get(i));
    }
    return slots;
  }

  void write(ValueWriter writer, Object owner) throws IllegalAccessException {
    if (primitive == null) {
      writer.write(field.get(owner), step);
      return;
    }
    Output out = writer.out();
    // The common ones are spared their boxes.
    switch (primitive) {
      case INTEGER -> out.writeVarInt(field.getInt(owner), false);
      case LONG -> out.writeVarLong(field.getLong(owner), false);
      case DOUBLE -> out.writeLong(Double.doubleToRawLongBits(field.getDouble(owner)));
      default -> primitive.encode(out, field.get(owner));
    }
  }

  void expect(ValueWriter writer, Object owner) {
    if (primitive == null) {
      writer.expect(get(owner));
    }
  }

  /** May return a {@link ForwardReference}. */
  @Nullable Object read(ValueReader reader) {
    return primitive == null ? reader.readOrPending(step) : primitive.decode(reader.in());
  }

  void readInto(Object owner, ValueReader reader) throws IllegalAccessException {
    if (primitive != null) {
      Input in = reader.in();
      switch (primitive) {
        case INTEGER -> field.setInt(owner, in.readVarInt(false));
        case LONG -> field.setLong(owner, in.readVarLong(false));
        case DOUBLE -> field.setDouble(owner, in.readDouble());
        default -> field.set(owner, primitive.decode(in));
      }
      return;
    }
    Object value = reader.readOrPending(step);
    if (value instanceof ForwardReference pending) {
      pending.then(built -> set(owner, built));
    } else {
      set(owner, value);
    }
  }

  /** For an object that is about to be handed to a hook, which must see the field set. */
  void readNow(Object owner, ValueReader reader) {
    Object value = read(reader);
    if (value instanceof ForwardReference) {
      throw CycleRepairs.unbuildable();
    }
    set(owner, value);
  }

  /** Whether the field holds this very object, or the primitive in this box. */
  @SuppressWarnings("ReferenceEquality")
  boolean holds(Object owner, @Nullable Object value) {
    try {
      if (primitive == null || value == null) {
        return field.get(owner) == value;
      }
      return switch (primitive) {
        case INTEGER -> field.getInt(owner) == (Integer) value;
        case LONG -> field.getLong(owner) == (Long) value;
        case DOUBLE -> Double.compare(field.getDouble(owner), (Double) value) == 0;
        default -> value.equals(field.get(owner));
      };
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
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
