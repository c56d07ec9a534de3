package dev.memostore.internal.value;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Map;

/** Shorthand for sending values through a codec. */
final class RoundTrip {
  static final ValueCodec CODEC = new ValueCodec(Map.of());
  static final ClassLoader LOADER = RoundTrip.class.getClassLoader();

  private RoundTrip() {}

  static byte[] bytes(Object value) {
    return bytes(CODEC, value, LOADER);
  }

  static byte[] bytes(ValueCodec codec, Object value, ClassLoader loader) {
    try {
      ByteArrayOutputStream out = new ByteArrayOutputStream();
      codec.write(value, out, loader);
      return out.toByteArray();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Object read(ValueCodec codec, byte[] bytes, ClassLoader loader) throws IOException {
    return codec.read(bytes, 0, bytes.length, loader);
  }

  static <T> T copy(T value) {
    return copy(CODEC, value);
  }

  @SuppressWarnings("unchecked") // That it is the same type is what the tests check.
  static <T> T copy(ValueCodec codec, T value) {
    try {
      return (T) read(codec, bytes(codec, value, LOADER), LOADER);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** The message with which the value is refused. */
  static String refusal(Object value) {
    try {
      CODEC.write(value, OutputStream.nullOutputStream(), LOADER);
    } catch (NotStorableException e) {
      return e.getMessage();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    throw new AssertionError("stored a " + value.getClass());
  }
}
