package dev.memostore.internal.value.graph;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import java.io.InputStream;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Kryo's streams, with the same bytes whichever version the application has. Kryo 4 writes numbers
 * of fixed width with the high byte first, and Kryo 5, like the stored format, with the low one.
 */
final class KryoStreams {
  private static final boolean IS_KRYO_4 = writesHighByteFirst();

  private KryoStreams() {}

  private static boolean writesHighByteFirst() {
    byte[] bytes = new byte[Integer.BYTES];
    new Output(bytes).writeInt(1);
    return bytes[0] == 0;
  }

  static Output output(OutputStream out, int bufferBytes) {
    return IS_KRYO_4 ? new Kryo4Output(out, bufferBytes) : new Output(out, bufferBytes);
  }

  static Input input(InputStream in, int bufferBytes) {
    return IS_KRYO_4 ? new Kryo4Input(in, bufferBytes) : new Input(in, bufferBytes);
  }

  static Input input(byte[] bytes, int offset, int length) {
    return IS_KRYO_4 ? new Kryo4Input(bytes, offset, length) : new Input(bytes, offset, length);
  }

  /** Kryo 4 writes and reads floats and doubles through these methods too. */
  private static final class Kryo4Output extends Output {
    Kryo4Output(OutputStream out, int bufferBytes) {
      super(out, bufferBytes);
    }

    @Override
    public void writeShort(int value) {
      super.writeShort(Short.reverseBytes((short) value));
    }

    @Override
    public void writeChar(char value) {
      super.writeChar(Character.reverseBytes(value));
    }

    @Override
    public void writeInt(int value) {
      super.writeInt(Integer.reverseBytes(value));
    }

    @Override
    public void writeLong(long value) {
      super.writeLong(Long.reverseBytes(value));
    }

    /**
     * Both versions read both forms, but Kryo 4 leaves out the length of ASCII up to 63 characters.
     */
    @Override
    public void writeString(@Nullable String text) {
      if (text == null
          || text.length() <= 32
          || text.length() >= 64
          || !text.chars().allMatch(c -> c < 128)) {
        super.writeString(text);
        return;
      }
      // The length plus one: a flag and six bits, or a second flag and a byte for the rest.
      if (text.length() < 63) {
        writeByte(0x80 | (text.length() + 1));
      } else {
        writeByte(0xc0);
        writeByte(1);
      }
      writeBytes(text.getBytes(US_ASCII));
    }
  }

  private static final class Kryo4Input extends Input {
    Kryo4Input(InputStream in, int bufferBytes) {
      super(in, bufferBytes);
    }

    Kryo4Input(byte[] bytes, int offset, int length) {
      super(bytes, offset, length);
    }

    @Override
    public short readShort() {
      return Short.reverseBytes(super.readShort());
    }

    @Override
    public char readChar() {
      return Character.reverseBytes(super.readChar());
    }

    @Override
    public int readInt() {
      return Integer.reverseBytes(super.readInt());
    }

    @Override
    public long readLong() {
      return Long.reverseBytes(super.readLong());
    }
  }
}
