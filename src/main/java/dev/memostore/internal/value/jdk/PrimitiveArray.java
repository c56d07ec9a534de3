package dev.memostore.internal.value.jdk;

import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * The elements of a primitive array as little-endian bytes, copied in bulk. A boolean takes one
 * byte. The order of the constants is part of the stored format.
 */
public enum PrimitiveArray {
  BYTE(byte.class, 1),
  BOOLEAN(boolean.class, 1),
  CHAR(char.class, 2),
  SHORT(short.class, 2),
  INT(int.class, 4),
  LONG(long.class, 8),
  FLOAT(float.class, 4),
  DOUBLE(double.class, 8);

  private static final PrimitiveArray[] ALL = values();
  private static final int CHUNK_BYTES = 64 << 10;

  public final Class<?> element;
  final int width;

  PrimitiveArray(Class<?> element, int width) {
    this.element = element;
    this.width = width;
  }

  /** The constant for arrays of this element type, or null if it is not a primitive. */
  static @Nullable PrimitiveArray of(@Nullable Class<?> element) {
    for (PrimitiveArray kind : ALL) {
      if (kind.element == element) {
        return kind;
      }
    }
    return null;
  }

  public static PrimitiveArray withCode(int code) {
    return ALL[code];
  }

  @SuppressWarnings("EnumOrdinal") // The order is fixed, and pinned by a test.
  int code() {
    return ordinal();
  }

  void write(Object array, OutputStream out) throws IOException {
    int length = Array.getLength(array);
    int step = Math.min(length, CHUNK_BYTES / width);
    byte[] chunk = this == BYTE ? (byte[]) array : new byte[step * width];
    for (int at = 0, count; at < length; at += count) {
      count = Math.min(step, length - at);
      if (this == BYTE) {
        out.write(chunk, at, count);
      } else {
        pack(array, at, count, chunk);
        out.write(chunk, 0, count * width);
      }
    }
  }

  Object read(int length, InputStream in) throws IOException {
    Object array = Array.newInstance(element, length);
    int step = Math.min(length, CHUNK_BYTES / width);
    byte[] chunk = this == BYTE ? (byte[]) array : new byte[step * width];
    for (int at = 0, count; at < length; at += count) {
      count = Math.min(step, length - at);
      if (in.readNBytes(chunk, this == BYTE ? at : 0, count * width) < count * width) {
        throw new EOFException("The stored result ends inside an array.");
      }
      if (this != BYTE) {
        unpack(chunk, 0, array, at, count);
      }
    }
    return array;
  }

  /** The caller has checked that the bytes are there. */
  Object read(int length, byte[] bytes, int offset) {
    Object array = this == BYTE ? new byte[length] : Array.newInstance(element, length);
    unpack(bytes, offset, array, 0, length);
    return array;
  }

  private void pack(Object array, int at, int count, byte[] bytes) {
    ByteBuffer to = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    if (array instanceof double[] doubles) {
      to.asDoubleBuffer().put(doubles, at, count);
    } else if (array instanceof int[] ints) {
      to.asIntBuffer().put(ints, at, count);
    } else if (array instanceof long[] longs) {
      to.asLongBuffer().put(longs, at, count);
    } else if (array instanceof float[] floats) {
      to.asFloatBuffer().put(floats, at, count);
    } else if (array instanceof char[] chars) {
      to.asCharBuffer().put(chars, at, count);
    } else if (array instanceof short[] shorts) {
      to.asShortBuffer().put(shorts, at, count);
    } else {
      boolean[] flags = (boolean[]) array;
      for (int i = 0; i < count; i++) {
        bytes[i] = (byte) (flags[at + i] ? 1 : 0);
      }
    }
  }

  private void unpack(byte[] bytes, int offset, Object array, int at, int count) {
    if (this == BYTE) {
      System.arraycopy(bytes, offset, array, at, count);
      return;
    }
    ByteBuffer from = ByteBuffer.wrap(bytes, offset, count * width).order(ByteOrder.LITTLE_ENDIAN);
    if (array instanceof double[] doubles) {
      from.asDoubleBuffer().get(doubles, at, count);
    } else if (array instanceof int[] ints) {
      from.asIntBuffer().get(ints, at, count);
    } else if (array instanceof long[] longs) {
      from.asLongBuffer().get(longs, at, count);
    } else if (array instanceof float[] floats) {
      from.asFloatBuffer().get(floats, at, count);
    } else if (array instanceof char[] chars) {
      from.asCharBuffer().get(chars, at, count);
    } else if (array instanceof short[] shorts) {
      from.asShortBuffer().get(shorts, at, count);
    } else {
      boolean[] flags = (boolean[]) array;
      for (int i = 0; i < count; i++) {
        flags[at + i] = bytes[offset + i] != 0;
      }
    }
  }
}
