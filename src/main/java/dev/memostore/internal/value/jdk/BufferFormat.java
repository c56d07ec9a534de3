package dev.memostore.internal.value.jdk;

import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.memostore.internal.value.format.ValueFormat;
import dev.memostore.internal.value.format.ValueReader;
import dev.memostore.internal.value.format.ValueWriter;
import java.lang.reflect.Array;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.DoubleBuffer;
import java.nio.FloatBuffer;
import java.nio.IntBuffer;
import java.nio.InvalidMarkException;
import java.nio.LongBuffer;
import java.nio.ShortBuffer;

/** A {@code java.nio} buffer: all its content, its position, limit and mark, and its flags. */
public final class BufferFormat implements ValueFormat {
  public static final int TAG = 62;

  private static final Class<?>[] BY_ELEMENT_CODE = {
    ByteBuffer.class, Void.class, CharBuffer.class, ShortBuffer.class,
    IntBuffer.class, LongBuffer.class, FloatBuffer.class, DoubleBuffer.class
  };

  @Override
  public int tag() {
    return TAG;
  }

  @Override
  public void write(ValueWriter writer, Object value) throws ReflectiveOperationException {
    Buffer buffer = (Buffer) value;
    int code = 0;
    while (!BY_ELEMENT_CODE[code].isInstance(buffer)) {
      code++;
    }
    Class<?> api = BY_ELEMENT_CODE[code];
    Output out = writer.out();
    out.writeByte(code);
    out.writeBoolean(buffer.hasArray());
    out.writeBoolean(buffer.isDirect());
    out.writeBoolean(buffer.isReadOnly());
    out.writeBoolean(ByteOrder.BIG_ENDIAN.equals(api.getMethod("order").invoke(buffer)));
    int offset = buffer.hasArray() ? buffer.arrayOffset() : 0;
    int[] places = {offset, buffer.capacity(), markOf(buffer), buffer.position(), buffer.limit()};
    for (int place : places) {
      out.writeVarInt(place, false);
    }
    if (buffer.hasArray()) {
      writer.write(buffer.array());
    } else {
      Object content = Array.newInstance(PrimitiveArray.withCode(code).element, buffer.capacity());
      api.getMethod("get", content.getClass()).invoke(buffer.duplicate().clear(), content);
      writer.write(content);
    }
  }

  private static int markOf(Buffer buffer) {
    try {
      return buffer.duplicate().reset().position();
    } catch (InvalidMarkException none) {
      return -1;
    }
  }

  @Override
  public Object read(ValueReader reader) throws ReflectiveOperationException {
    Input in = reader.in();
    int code = in.readByte();
    Class<?> api = BY_ELEMENT_CODE[code];
    boolean hasArray = in.readBoolean();
    boolean direct = in.readBoolean();
    boolean readOnly = in.readBoolean();
    ByteOrder order = in.readBoolean() ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    int offset = in.readVarInt(false);
    int capacity = in.readVarInt(false);
    int mark = in.readVarInt(false);
    int position = in.readVarInt(false);
    int limit = in.readVarInt(false);
    Object content = reader.read(Object.class);

    Buffer buffer;
    if (hasArray) {
      buffer = (Buffer) api.getMethod("wrap", content.getClass()).invoke(null, content);
      buffer = buffer.slice(offset, capacity);
    } else {
      int size = Math.multiplyExact(Array.getLength(content), PrimitiveArray.withCode(code).width);
      buffer = (direct ? ByteBuffer.allocateDirect(size) : ByteBuffer.allocate(size)).order(order);
      if (api != ByteBuffer.class) {
        buffer = (Buffer) ByteBuffer.class.getMethod("as" + api.getSimpleName()).invoke(buffer);
      }
      api.getMethod("put", content.getClass()).invoke(buffer, content);
    }
    if (readOnly) {
      buffer = (Buffer) api.getMethod("asReadOnlyBuffer").invoke(buffer);
    }
    if (buffer instanceof ByteBuffer bytes) {
      bytes.order(order);
    }
    if (mark >= 0) {
      buffer.position(mark).mark();
    }
    return buffer.position(position).limit(limit);
  }
}
