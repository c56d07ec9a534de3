package dev.memostore.internal.shared.redis;

import dev.memostore.internal.entry.ChunkedInput;
import dev.memostore.internal.entry.Payload;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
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
final class RedisPieces {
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

  private RedisPieces() {}

  static long countFor(long messageBytes) {
    return messageBytes / BYTES + 1;
  }

  static byte @Nullable [] first(RedisClient redis, String hash) throws IOException {
    RedisReply piece = redis.call(RedisCommand.on("HGET", hash, FIRST));
    return piece.isNil() ? null : piece.bytes();
  }

  /** Fetches each further piece when it is needed. */
  static InputStream read(RedisClient redis, String hash, byte[] first) {
    return new ChunkedInput() {
      private long number;
      private boolean ended;

      @Override
      protected @Nullable ByteBuffer nextChunk() throws IOException {
        if (ended) {
          return null;
        }
        byte[] piece = number == 0 ? first : fetch(redis, hash, tagOf(first) + ":" + number);
        number++;
        ended = piece.length != BYTES;
        return ByteBuffer.wrap(piece);
      }
    };
  }

  private static byte[] fetch(RedisClient redis, String hash, String field) throws IOException {
    RedisReply piece = redis.call(RedisCommand.on("HGET", hash, field));
    if (piece.isNil()) {
      throw new IOException("the result left Redis while it was being read");
    }
    return piece.bytes();
  }

  /** Fills a hash that expires unless it is kept, and returns the number of pieces. */
  static long write(RedisClient redis, String hash, Payload message, BooleanSupplier wanted)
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
        redis.callPatiently(
            RedisCommand.script(APPEND, List.of(hash), field, bytes, ABANDONED_MILLIS));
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
