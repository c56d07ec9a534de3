package dev.memostore.internal.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What is known of a stored result without opening its payload.
 *
 * @param function the function's name, as people see it and clear it
 * @param revision which code and version of the function computed the result
 * @param createdAt epoch milliseconds, by the store's clock
 * @param expiresAt epoch milliseconds, or {@link #NEVER}
 */
public record Header(
    Key key, String function, long revision, long createdAt, long computeNanos, long expiresAt) {
  public static final long NEVER = Long.MAX_VALUE;
  private static final int FIXED_BYTES = Key.BYTES + 4 * Long.BYTES;

  /**
   * The key; the four numbers, big-endian; the function in UTF-8. Seals and archives rely on it.
   */
  public byte[] bytes() {
    byte[] name = function.getBytes(UTF_8);
    ByteBuffer bytes = key.write(ByteBuffer.allocate(FIXED_BYTES + name.length));
    bytes.putLong(revision).putLong(createdAt).putLong(computeNanos).putLong(expiresAt);
    return bytes.put(name).array();
  }

  /** Reads {@link #bytes}; null if they are too few. */
  public static @Nullable Header of(byte[] bytes) {
    if (bytes.length <= FIXED_BYTES) {
      return null;
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    String function = new String(bytes, FIXED_BYTES, bytes.length - FIXED_BYTES, UTF_8);
    return new Header(
        Key.read(in), function, in.getLong(), in.getLong(), in.getLong(), in.getLong());
  }
}
