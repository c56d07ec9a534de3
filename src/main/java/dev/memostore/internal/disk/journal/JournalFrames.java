package dev.memostore.internal.disk.journal;

import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * The records in a stretch of a journal or a mirror. Each is framed by three 32-bit numbers:
 *
 * <pre>
 * length    length ^ position in the file ^ "memo"    CRC32C of the record ^ generation
 * </pre>
 *
 * The second vouches for the length. That tells a record that is still being written from a damaged
 * one, and finds the next record after damage.
 */
public final class JournalFrames {
  static final int HEAD = 12;

  private static final int MAGIC = 0x6d656d6f;

  /** A record: where its frame is in the file, and where its content is in the bytes read. */
  record Frame(long position, int from, int to) {}

  final List<Frame> frames = new ArrayList<>();
  private final byte[] bytes;

  /** The position after the last intact record. */
  long end;

  /** How many damaged stretches there are. An unfinished last record is not damage. */
  int gaps;

  JournalFrames(byte[] bytes, long start, long generation) {
    this.bytes = bytes;
    end = start;
    boolean inGap = false;
    int at = 0;
    while (bytes.length - at >= HEAD) {
      int length = FieldDecoder.int32At(bytes, at);
      boolean framed =
          length > 0 && FieldDecoder.int32At(bytes, at + 4) == check(length, start + at);
      int from = at + HEAD;
      if (framed && length > bytes.length - from) {
        break;
      }
      boolean intact =
          framed
              && FieldDecoder.int32At(bytes, at + 8)
                  == (FieldEncoder.checksum(bytes, from, from + length) ^ (int) generation);
      if (intact) {
        frames.add(new Frame(start + at, from, from + length));
        end = start + from + length;
      } else if (!inGap) {
        gaps++;
      }
      inGap = !intact;
      at = framed ? from + length : at + 1;
    }
  }

  public static byte[] frame(byte[] record, long position, long generation) {
    return ByteBuffer.allocate(HEAD + record.length)
        .putInt(record.length)
        .putInt(check(record.length, position))
        .putInt(FieldEncoder.checksum(record, 0, record.length) ^ (int) generation)
        .put(record)
        .array();
  }

  private static int check(int length, long position) {
    return length ^ (int) position ^ MAGIC;
  }

  FieldDecoder read(Frame frame) {
    return new FieldDecoder(bytes, frame.from(), frame.to());
  }
}
