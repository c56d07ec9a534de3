package dev.memostore.internal.disk.table;

import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * How an entry has been used.
 *
 * @param seconds the time of the last hit, since the epoch
 * @param inflation the store's inflation at the last hit; see {@code EvictionPolicy}
 */
public record EntryUse(long seconds, int hits, float inflation) {
  public static final int BYTES = 12;
  public static final EntryUse NONE = new EntryUse(0, 0, 0);

  private static final int MAX_HITS = 0xffff;
  private static final long MAX_SECONDS = 0xffff_ffffL;
  private static final int CHECKED_BYTES = 10;

  /** Returns null if the bytes are damaged. All zeros stand for no use. */
  static @Nullable EntryUse read(ByteBuffer from, int at) {
    if (from.getLong(at) == 0 && from.getInt(at + 8) == 0) {
      return NONE;
    }
    if (from.getShort(at + CHECKED_BYTES) != check(from, at)) {
      return null;
    }
    return new EntryUse(
        Integer.toUnsignedLong(from.getInt(at)), from.getChar(at + 4), from.getFloat(at + 6));
  }

  public void write(ByteBuffer to, int at) {
    to.putInt(at, (int) seconds).putChar(at + 4, (char) hits).putFloat(at + 6, inflation);
    to.putShort(at + CHECKED_BYTES, check(to, at));
  }

  public EntryUse plus(int moreHits, long atMillis, float currentInflation) {
    return new EntryUse(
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
