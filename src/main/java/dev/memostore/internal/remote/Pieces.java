package dev.memostore.internal.remote;

import dev.memostore.internal.entry.Payload;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A sealed message of any length as the fields of one Redis hash, which the server evicts, renames
 * and expires as a whole.
 *
 * <p>Each piece has 512 KiB; the last has fewer, possibly none. The first is field "0". The n-th is
 * field "TAG:n", where TAG is the first 9 bytes of the message in hex. Eight of those are random,
 * so a reader whose entry is replaced finds its pieces gone, and does not take that for forgery.
 */
final class Pieces {
  static final int BYTES = 512 * 1024;

  private static final String FIRST = "0";
  private static final int TAG_BYTES = 9;
  private static final long ABANDONED_MILLIS = 60_000;

  // One script, so that an upload never exists without an expiry.
  private static final String APPEND =
      """
      redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
      return redis.call('PEXPIRE', KEYS[1], ARGV[3])
      """;

  private Pieces() {}

  static long countFor(long messageBytes) {
    return messageBytes / BYTES + 1;
  }

  static byte @Nullable [] first(Redis redis, String hash) throws IOException {
    Reply piece = redis.call(Command.on("HGET", hash, FIRST));
    return piece.isNil() ? null : piece.bytes();
  }

  /** Fetches each further piece when it is needed. */
  static InputStream read(Redis redis, String hash, byte[] first) {
    return new InputStream() {
      private byte[] piece = first;
      private int position;
      private long number;

      @Override
      public int read() throws IOException {
        return fill() ? piece[position++] & 0xff : -1;
      }

      @Override
      public int read(byte[] into, int offset, int count) throws IOException {
        if (count > 0 && !fill()) {
          return -1;
        }
        int step = Math.min(count, piece.length - position);
        System.arraycopy(piece, position, into, offset, step);
        position += step;
        return step;
      }

      private boolean fill() throws IOException {
        if (position == BYTES && piece.length == BYTES) {
          Reply next = redis.call(Command.on("HGET", hash, tagOf(first) + ":" + (number + 1)));
          if (next.isNil()) {
            throw new IOException("the result left Redis while it was being read");
          }
          piece = next.bytes();
          position = 0;
          number++;
        }
        return position < piece.length;
      }
    };
  }

  /** Fills a hash that expires unless it is kept, and returns the number of pieces. */
  static long write(Redis redis, String hash, Payload message, BooleanSupplier wanted)
      throws IOException {
    class Writer extends OutputStream {
      final ByteArrayOutputStream piece = new ByteArrayOutputStream();
      String tag = "";
      long number;

      @Override
      public void write(int b) throws IOException {
        write(new byte[] {(byte) b}, 0, 1);
      }

      @Override
      public void write(byte[] bytes, int offset, int count) throws IOException {
        for (int done = 0; done < count; ) {
          int step = Math.min(count - done, BYTES - piece.size());
          piece.write(bytes, offset + done, step);
          done += step;
          if (piece.size() == BYTES) {
            send();
          }
        }
      }

      void send() throws IOException {
        if (!wanted.getAsBoolean()) {
          throw new IOException("the result was removed");
        }
        byte[] bytes = piece.toByteArray();
        piece.reset();
        if (number == 0) {
          tag = tagOf(bytes);
        }
        String field = number == 0 ? FIRST : tag + ":" + number;
        redis.callPatiently(Command.script(APPEND, List.of(hash), field, bytes, ABANDONED_MILLIS));
        number++;
      }
    }
    Writer writer = new Writer();
    message.writeTo(writer);
    writer.send();
    return writer.number;
  }

  private static String tagOf(byte[] first) {
    return HexFormat.of().formatHex(first, 0, TAG_BYTES);
  }
}
