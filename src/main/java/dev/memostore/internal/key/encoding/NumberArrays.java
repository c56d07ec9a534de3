package dev.memostore.internal.key.encoding;

import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.LongBuffer;
import java.nio.ShortBuffer;

/** Arrays and buffers of primitives: a count and little-endian bits, hashed a chunk at a time. */
public final class NumberArrays {
  private NumberArrays() {}

  public static void write(Object array, KeyEncoder out) {
    if (array instanceof byte[] bytes) {
      out.bytes(bytes);
    } else if (array instanceof double[] doubles) {
      writeAll(DoubleBuffer.wrap(doubles), out);
    } else if (array instanceof int[] ints) {
      writeAll(IntBuffer.wrap(ints), out);
    } else if (array instanceof long[] longs) {
      writeAll(LongBuffer.wrap(longs), out);
    } else if (array instanceof float[] floats) {
      writeAll(FloatBuffer.wrap(floats), out);
    } else if (array instanceof char[] chars) {
      writeAll(CharBuffer.wrap(chars), out);
    } else if (array instanceof short[] shorts) {
      writeAll(ShortBuffer.wrap(shorts), out);
    } else {
      boolean[] flags = (boolean[]) array;
      out.count(flags.length);
      for (boolean flag : flags) {
        out.flag(flag);
      }
    }
  }

  /** The whole capacity counts, since a function can read before the position or past the limit. */
  public static void writeBuffer(Buffer buffer, KeyEncoder out) {
    out.text(elementOf(buffer)).count(buffer.position()).count(buffer.limit());
    out.flag(buffer instanceof ByteBuffer bytes && bytes.order().equals(ByteOrder.LITTLE_ENDIAN));
    writeAll(buffer.duplicate().clear(), out);
  }

  private static void writeAll(Buffer from, KeyEncoder out) {
    int length = from.capacity();
    int width = widthOf(from);
    int step = Math.min(length, KeyEncoder.CHUNK / width);
    byte[] bytes = new byte[step * width];
    ByteBuffer chunk = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    out.count(length);
    for (int done = 0; done < length; ) {
      int count = Math.min(step, length - done);
      copy(from, done, count, chunk);
      out.raw(bytes, 0, count * width);
      done += count;
    }
  }

  private static void copy(Buffer from, int start, int count, ByteBuffer to) {
    if (from instanceof DoubleBuffer doubles) {
      to.asDoubleBuffer().put(0, doubles, start, count);
    } else if (from instanceof IntBuffer ints) {
      to.asIntBuffer().put(0, ints, start, count);
    } else if (from instanceof LongBuffer longs) {
      to.asLongBuffer().put(0, longs, start, count);
    } else if (from instanceof FloatBuffer floats) {
      to.asFloatBuffer().put(0, floats, start, count);
    } else if (from instanceof CharBuffer chars) {
      to.asCharBuffer().put(0, chars, start, count);
    } else if (from instanceof ShortBuffer shorts) {
      to.asShortBuffer().put(0, shorts, start, count);
    } else {
      to.put(0, (ByteBuffer) from, start, count);
    }
  }

  private static int widthOf(Buffer buffer) {
    return switch (elementOf(buffer)) {
      case "double", "long" -> 8;
      case "int", "float" -> 4;
      case "char", "short" -> 2;
      default -> 1;
    };
  }

  private static String elementOf(Buffer buffer) {
    if (buffer instanceof DoubleBuffer) {
      return "double";
    } else if (buffer instanceof IntBuffer) {
      return "int";
    } else if (buffer instanceof LongBuffer) {
      return "long";
    } else if (buffer instanceof FloatBuffer) {
      return "float";
    } else if (buffer instanceof CharBuffer) {
      return "char";
    }
    return buffer instanceof ShortBuffer ? "short" : "byte";
  }
}
