package dev.memostore.internal.value.jdk;

import com.esotericsoftware.kryo.io.Input;
import dev.memostore.internal.value.format.ForwardReference;
import dev.memostore.internal.value.format.RefusedValueException;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.io.IOException;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/** An array: its length and its elements. */
public final class ArrayFormat implements ValueFormat {
  /** The tag of byte[]; the other primitive arrays follow. */
  public static final int FIRST_TAG = 64;

  private final Class<?> element;
  private final @Nullable PrimitiveArray primitives;

  public ArrayFormat(Class<?> element) {
    this.element = element;
    this.primitives = PrimitiveArray.of(element);
  }

  @Override
  public int tag() {
    return primitives == null ? 0 : FIRST_TAG + primitives.code();
  }

  @Override
  public boolean isLeaf() {
    return primitives != null;
  }

  @Override
  public void write(ValueWriter writer, Object array) throws IOException {
    writer.out().writeVarInt(Array.getLength(array), true);
    if (primitives == null) {
      writer.writeElements((Object[]) array, false);
    } else {
      primitives.write(array, writer.out());
    }
  }

  @Override
  public Object read(ValueReader reader) throws IOException {
    int length = reader.readLength();
    if (primitives != null) {
      return readPrimitives(primitives, length, reader.in());
    }
    @Nullable Object[] array = (Object[]) Array.newInstance(element, length);
    reader.announce(array);
    for (int i = 0; i < length; i++) {
      try {
        Object part = reader.readOrPending();
        if (part instanceof ForwardReference) {
          int index = i;
          @Nullable Object[] later = {part};
          reader.cycles().fillLater(later, () -> array[index] = later[0]);
        } else {
          array[i] = part;
        }
      } catch (RefusedValueException refusal) {
        throw refusal.at("[" + i + "]");
      }
    }
    return array;
  }

  private static Object readPrimitives(PrimitiveArray kind, int length, Input in)
      throws IOException {
    int at = in.position();
    // Not for a subclass, whose buffer may not be a byte array, or not hold the plain bytes.
    if (in.getClass() == Input.class && (long) length * kind.width <= in.limit() - at) {
      in.setPosition(at + length * kind.width);
      return kind.read(length, in.getBuffer(), at);
    }
    return kind.read(length, in);
  }
}
