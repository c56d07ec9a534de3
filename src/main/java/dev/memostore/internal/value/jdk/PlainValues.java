package dev.memostore.internal.value.jdk;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.lang.reflect.Array;
import org.jspecify.annotations.Nullable;

/**
 * The results that need no Kryo. Each is a tag byte and a little-endian number.
 *
 * <pre>
 * 0       null
 * 1..8    Byte, Boolean, Character, Short, Integer, Long, Float, Double: the bits, in 1 to 8 bytes
 * 9..16   an array of the same primitives: its length in 4 bytes, then the elements
 * 17      a String of Latin-1 characters, as a byte[]
 * 18      any other String, as a char[], which keeps unpaired surrogates
 * </pre>
 */
public final class PlainValues {
  private static final int NULL = 0;
  private static final int BOX = 1;
  private static final int ARRAY = 9;
  private static final int LATIN_1 = 17;
  private static final int UTF_16 = 18;

  private PlainValues() {}

  /** False, with nothing written, if the value is not plain. */
  public static boolean write(@Nullable Object value, OutputStream out) throws IOException {
    if (value == null) {
      out.write(NULL);
    } else if (value instanceof String text) {
      if (isLatin1(text)) {
        writeArray(LATIN_1, PrimitiveArray.BYTE, text.getBytes(ISO_8859_1), out);
      } else {
        writeArray(UTF_16, PrimitiveArray.CHAR, text.toCharArray(), out);
      }
    } else if (value instanceof Integer number) {
      writeBox(PrimitiveArray.INT, number, out);
    } else if (value instanceof Long number) {
      writeBox(PrimitiveArray.LONG, number, out);
    } else if (value instanceof Double number) {
      writeBox(PrimitiveArray.DOUBLE, Double.doubleToRawLongBits(number), out);
    } else if (value instanceof Boolean flag) {
      writeBox(PrimitiveArray.BOOLEAN, flag ? 1 : 0, out);
    } else if (value instanceof Float number) {
      writeBox(PrimitiveArray.FLOAT, Float.floatToRawIntBits(number), out);
    } else if (value instanceof Character character) {
      writeBox(PrimitiveArray.CHAR, character, out);
    } else if (value instanceof Short number) {
      writeBox(PrimitiveArray.SHORT, number, out);
    } else if (value instanceof Byte number) {
      writeBox(PrimitiveArray.BYTE, number, out);
    } else {
      PrimitiveArray kind = PrimitiveArray.of(value.getClass().getComponentType());
      if (kind == null) {
        return false;
      }
      writeArray(ARRAY + kind.code(), kind, value, out);
    }
    return true;
  }

  /** Reads what follows the tag, which must end at {@code end}. */
  public static @Nullable Object read(int tag, byte[] bytes, int at, int end) throws IOException {
    int width = numberWidth(tag);
    check(end - at >= width);
    long number = number(bytes, at, width);
    int rest = end - at - width;
    if (tag < ARRAY) {
      check(rest == 0);
      return box(tag, number);
    }
    PrimitiveArray kind = elements(tag);
    check(rest == number * kind.width);
    if (tag == LATIN_1) {
      return new String(bytes, at + width, rest, ISO_8859_1);
    }
    return finish(tag, kind.read((int) number, bytes, at + width));
  }

  /** Reads what follows the tag, which must be all that is left. */
  public static @Nullable Object read(int tag, InputStream in) throws IOException {
    byte[] head = new byte[numberWidth(tag)];
    check(in.readNBytes(head, 0, head.length) == head.length);
    long number = number(head, 0, head.length);
    check(tag < ARRAY || number <= Integer.MAX_VALUE);
    Object value =
        tag < ARRAY ? box(tag, number) : finish(tag, elements(tag).read((int) number, in));
    check(in.read() < 0);
    return value;
  }

  private static boolean isLatin1(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0xff) {
        return false;
      }
    }
    return true;
  }

  private static void writeBox(PrimitiveArray kind, long bits, OutputStream out)
      throws IOException {
    writeHead(BOX + kind.code(), bits, out);
  }

  private static void writeArray(int tag, PrimitiveArray kind, Object array, OutputStream out)
      throws IOException {
    writeHead(tag, Array.getLength(array), out);
    kind.write(array, out);
  }

  private static void writeHead(int tag, long number, OutputStream out) throws IOException {
    byte[] head = new byte[1 + numberWidth(tag)];
    head[0] = (byte) tag;
    for (int i = 1; i < head.length; i++) {
      head[i] = (byte) (number >>> (8 * (i - 1)));
    }
    out.write(head);
  }

  private static int numberWidth(int tag) throws IOException {
    check(tag >= NULL && tag <= UTF_16);
    if (tag >= ARRAY) {
      return Integer.BYTES;
    }
    return tag == NULL ? 0 : PrimitiveArray.withCode(tag - BOX).width;
  }

  private static long number(byte[] bytes, int at, int width) {
    long number = 0;
    for (int i = 0; i < width; i++) {
      number |= (bytes[at + i] & 0xffL) << (8 * i);
    }
    return number;
  }

  private static @Nullable Object box(int tag, long bits) {
    return switch (tag - BOX) {
      case 0 -> Byte.valueOf((byte) bits);
      case 1 -> Boolean.valueOf(bits != 0);
      case 2 -> Character.valueOf((char) bits);
      case 3 -> Short.valueOf((short) bits);
      case 4 -> Integer.valueOf((int) bits);
      case 5 -> Long.valueOf(bits);
      case 6 -> Float.valueOf(Float.intBitsToFloat((int) bits));
      case 7 -> Double.valueOf(Double.longBitsToDouble(bits));
      default -> null;
    };
  }

  private static PrimitiveArray elements(int tag) {
    return switch (tag) {
      case LATIN_1 -> PrimitiveArray.BYTE;
      case UTF_16 -> PrimitiveArray.CHAR;
      default -> PrimitiveArray.withCode(tag - ARRAY);
    };
  }

  private static Object finish(int tag, Object array) {
    return switch (tag) {
      case LATIN_1 -> new String((byte[]) array, ISO_8859_1);
      case UTF_16 -> new String((char[]) array);
      default -> array;
    };
  }

  private static void check(boolean wellFormed) throws IOException {
    if (!wellFormed) {
      throw new IOException("The stored result is damaged, or in a later version's format.");
    }
  }
}
