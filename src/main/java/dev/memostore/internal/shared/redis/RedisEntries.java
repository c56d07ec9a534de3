package dev.memostore.internal.shared.redis;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.entry.BrokenSealException;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Payload;
import dev.memostore.internal.entry.Seal;
import dev.memostore.internal.shared.redis.RedisKeys.Place;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Results on the server. Each is one sealed message, whose context is the name of its Redis key, in
 * {@link RedisPieces}. The message holds revision, createdAt, computeNanos, expiresAt and the
 * payload's size (8 bytes each, big-endian), then the payload.
 */
final class RedisEntries {
  private static final int HEADER_BYTES = 5 * Long.BYTES;

  /** Redis rejects an expiry that overflows its clock. */
  private static final long MAX_TTL_MILLIS = Duration.ofDays(36_500).toMillis();

  // An upload that was evicted midway has started again from nothing, and is short of pieces.
  private static final String COMMIT =
      """
      if redis.call('HLEN', KEYS[1]) ~= tonumber(ARGV[1]) then return 0 end
      redis.call('UNLINK', KEYS[2])
      redis.call('RENAME', KEYS[1], KEYS[2])
      if ARGV[2] == '0' then return redis.call('PERSIST', KEYS[2]) end
      return redis.call('PEXPIRE', KEYS[2], ARGV[2])
      """;

  private final RedisClient redis;
  private final Seal seal;
  private final Clock clock;
  private final FaultReporter faults;

  /** An entry that is on the server, but not yet in its place. */
  record Staged(Place place, String name, long pieces, long expiresAt) {}

  RedisEntries(RedisClient redis, Seal seal, Clock clock, FaultReporter faults) {
    this.redis = redis;
    this.seal = seal;
    this.clock = clock;
    this.faults = faults;
  }

  /**
   * An entry of one piece is verified whole. A larger one is fetched and verified as it is read.
   */
  @Nullable Entry get(Place place) throws IOException {
    byte[] first = RedisPieces.first(redis, place.entry());
    if (first == null) {
      return null;
    }
    DataInputStream in = new DataInputStream(message(place, first));
    Header header =
        new Header(
            place.key(),
            place.function(),
            in.readLong(),
            in.readLong(),
            in.readLong(),
            in.readLong());
    long size = in.readLong();
    if (header.expiresAt() <= clock.millis()) {
      return null;
    }
    if (first.length < RedisPieces.BYTES) {
      byte[] payload = in.readAllBytes();
      return new Fetched(header, payload.length, () -> new ByteArrayInputStream(payload));
    }
    long pieces = redis.call(RedisCommand.on("HLEN", place.entry())).number();
    if (pieces != RedisPieces.countFor(Seal.sealedSize(HEADER_BYTES + size))) {
      // None at all is a removal or an eviction since the first piece was read.
      if (pieces > 0) {
        reportDamage(place);
      }
      return null;
    }
    return new Fetched(
        header,
        size,
        () -> {
          InputStream payload = message(place, first);
          payload.skipNBytes(HEADER_BYTES);
          return payload;
        });
  }

  private InputStream message(Place place, byte[] first) {
    return new FilterInputStream(
        seal.open(place.entry().getBytes(UTF_8), RedisPieces.read(redis, place.entry(), first))) {
      @Override
      public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
      }

      @Override
      public int read(byte[] into, int offset, int count) throws IOException {
        try {
          return in.read(into, offset, count);
        } catch (BrokenSealException e) {
          reportDamage(place);
          throw e;
        }
      }
    };
  }

  private void reportDamage(Place place) {
    faults.report(
        "A result of "
            + place.function()
            + " in Redis is damaged or forged, and is ignored; check who can write to the server.");
  }

  /** Sends the entry under a temporary name. Stops with an exception once it is not wanted. */
  Staged stage(Place place, Entry entry, BooleanSupplier wanted) throws IOException {
    Header header = entry.header();
    ByteBuffer fields =
        ByteBuffer.allocate(HEADER_BYTES)
            .putLong(header.revision())
            .putLong(header.createdAt())
            .putLong(header.computeNanos())
            .putLong(header.expiresAt())
            .putLong(entry.size());
    Payload message =
        out -> {
          out.write(fields.array());
          try (InputStream in = entry.open()) {
            if (in.transferTo(out) != entry.size()) {
              throw new IOException("the entry does not have the size that it states");
            }
          }
        };
    String name = place.upload(RedisKeys.token());
    try {
      Payload sealed = seal.seal(place.entry().getBytes(UTF_8), message);
      return new Staged(
          place, name, RedisPieces.write(redis, name, sealed, wanted), header.expiresAt());
    } catch (IOException | RuntimeException e) {
      discard(name);
      throw e;
    }
  }

  /** Puts the entry in its place, in one step. False if it has expired or lost pieces. */
  boolean commit(Staged staged) throws IOException {
    long now = clock.millis();
    if (staged.expiresAt() <= now) {
      return false;
    }
    long ttl = staged.expiresAt() >= now + MAX_TTL_MILLIS ? 0 : staged.expiresAt() - now;
    List<String> keys = List.of(staged.name(), staged.place().entry());
    return redis.call(RedisCommand.script(COMMIT, keys, staged.pieces(), ttl)).number() == 1;
  }

  /** Frees the space of an upload that will not be committed. */
  void discard(String upload) {
    try {
      redis.call(RedisCommand.on("UNLINK", upload));
    } catch (IOException reported) {
      // It expires by itself.
    }
  }

  void remove(Place place) throws IOException {
    redis.call(RedisCommand.on("UNLINK", place.entry()));
  }

  private interface Source {
    InputStream open() throws IOException;
  }

  private record Fetched(Header header, long size, Source source) implements Entry {
    @Override
    public InputStream open() throws IOException {
      return source.open();
    }
  }
}
