package dev.memostore.internal.key.shape;

import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.ValueSink;
import java.io.IOException;
import java.io.ObjectOutput;
import java.io.ObjectOutputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * The stream that a class's {@code writeObject} or {@code writeExternal} writes its content to.
 * Objects are keyed after the hook has returned, so that it cannot swallow a refusal.
 */
final class HookRecorder extends ObjectOutputStream {
  private final KeyEncoder out;
  private final List<@Nullable Object> parts = new ArrayList<>();
  private final Map<String, @Nullable Object> putFields = new TreeMap<>();

  private HookRecorder(KeyEncoder out) throws IOException {
    this.out = out;
  }

  /** Calls {@code hook} on {@code value}, and keys what it writes. */
  static void record(Method hook, Object value, ValueSink sink) {
    HookRecorder recorder;
    try {
      recorder = new HookRecorder(sink.out().tag(KeyTag.WRITTEN));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    MemberAccess.call(hook, value, recorder);
    sink.out().tag(KeyTag.END);
    for (Object part : recorder.parts) {
      sink.part(".*", part);
    }
  }

  @Override
  protected void writeObjectOverride(@Nullable Object object) {
    out.tag(KeyTag.LINK);
    parts.add(object);
  }

  @Override
  public void writeUnshared(Object object) {
    writeObjectOverride(object);
  }

  /** The ordinary fields are keyed whether or not the hook asks for them. */
  @Override
  public void defaultWriteObject() {}

  @Override
  public PutField putFields() {
    return new Fields();
  }

  @Override
  public void writeFields() {
    writeObjectOverride(new TreeMap<>(putFields));
    putFields.clear();
  }

  @Override
  public void write(int value) {
    writeByte(value);
  }

  @Override
  public void write(byte[] bytes) {
    write(bytes, 0, bytes.length);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    out.tag(KeyTag.BYTES).count(length).raw(bytes, offset, length);
  }

  @Override
  public void writeBoolean(boolean value) {
    out.tag(KeyTag.BOOLEAN).flag(value);
  }

  @Override
  public void writeByte(int value) {
    out.tag(KeyTag.BYTE).tag(value);
  }

  @Override
  public void writeShort(int value) {
    out.tag(KeyTag.SHORT).int32(value);
  }

  @Override
  public void writeChar(int value) {
    out.tag(KeyTag.CHAR).count(value);
  }

  @Override
  public void writeInt(int value) {
    out.tag(KeyTag.INT).int32(value);
  }

  @Override
  public void writeLong(long value) {
    out.tag(KeyTag.LONG).int64(value);
  }

  @Override
  public void writeFloat(float value) {
    out.tag(KeyTag.FLOAT).int32(Float.floatToRawIntBits(value));
  }

  @Override
  public void writeDouble(double value) {
    out.tag(KeyTag.DOUBLE).int64(Double.doubleToRawLongBits(value));
  }

  @Override
  public void writeBytes(String text) {
    writeUTF(text);
  }

  @Override
  public void writeChars(String text) {
    writeUTF(text);
  }

  @Override
  public void writeUTF(String text) {
    out.tag(KeyTag.STRING).text(text);
  }

  @Override
  public void reset() {}

  @Override
  public void flush() {}

  @Override
  public void close() {}

  private final class Fields extends PutField {
    @Override
    public void put(String name, boolean value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, byte value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, char value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, short value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, int value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, long value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, float value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, double value) {
      putFields.put(name, value);
    }

    @Override
    public void put(String name, Object value) {
      putFields.put(name, value);
    }

    @SuppressWarnings("deprecation") // Abstract, so it must be implemented.
    @Override
    public void write(ObjectOutput stream) {
      writeFields();
    }
  }
}
