package dev.memostore.internal.disk;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * How an entry has been used.
 *
 * @param seconds the time of the last hit, since the epoch
 * @param inflation the store's inflation at the last hit; see {@link Eviction}
 */
record Use(long seconds, int hits, float inflation) {
  static final int BYTES = 12;
  static final Use NONE = new Use(0, 0, 0);

  private static final int MAX_HITS = 0xffff;
  private static final long MAX_SECONDS = 0xffff_ffffL;
  private static final int CHECKED_BYTES = 10;

  /** Returns null if the bytes are damaged. All zeros stand for no use. */
  static @Nullable Use read(ByteBuffer from, int at) {
    if (from.getLong(at) == 0 && from.getInt(at + 8) == 0) {
      return NONE;
    }
    if (from.getShort(at + CHECKED_BYTES) != check(from, at)) {
      return null;
    }
    return new Use(
        Integer.toUnsignedLong(from.getInt(at)), from.getChar(at + 4), from.getFloat(at + 6));
  }

  void write(ByteBuffer to, int at) {
    to.putInt(at, (int) seconds).putChar(at + 4, (char) hits).putFloat(at + 6, inflation);
    to.putShort(at + CHECKED_BYTES, check(to, at));
  }

  Use plus(int moreHits, long atMillis, float currentInflation) {
    return new Use(
        Math.min(MAX_SECONDS, Math.max(seconds, atMillis / 1000)),
        Math.min(MAX_HITS, hits + moreHits),
        currentInflation);
  }

  private static short check(ByteBuffer bytes, int at) {
    CRC32C crc = new CRC32C();
    crc.update(bytes.slice(at, CHECKED_BYTES));
    return (short) crc.getValue();
  }
}
