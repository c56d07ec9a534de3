package dev.memostore.internal.shared.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.memostore.MemoException;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Seal;
import dev.memostore.internal.shared.SharedTier;
import dev.memostore.internal.shared.redis.RedisKeys.Place;
import dev.memostore.internal.shared.redis.RedisLeases.Holding;
import dev.memostore.internal.shared.redis.RedisUploads.Ticket;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The shared tier on a Redis server or cluster. */
public final class RedisTier implements SharedTier {
  /** Fixed, because machines must arrive at the same names from the secret alone. */
  private static final String SALT = "redis";

  private final boolean pullOnly;
  private final RedisKeys names;
  private final RedisClient redis;
  private final RedisEntries entries;
  private final RedisRemovals removals;
  private final OwedRemovals owed;
  private final RedisLeases leases;
  private final RedisUploads uploads;
  private final AtomicBoolean closed = new AtomicBoolean();

  RedisTier(
      URI uri,
      String secret,
      boolean pullOnly,
      Clock clock,
      Consumer<String> listener,
      RedisLimits limits) {
    RedisAddress address = RedisAddress.of(uri);
    Seal seal = Seal.of(secret, SALT.getBytes(US_ASCII));
    requireJedis();
    FaultReporter faults = new FaultReporter(listener);
    this.pullOnly = pullOnly;
    names = new RedisKeys(seal);
    redis = new RedisClient(address, limits, faults);
    entries = new RedisEntries(redis, seal, clock, faults);
    removals = new RedisRemovals(redis, names);
    leases = new RedisLeases(redis, names, seal, limits);
    owed = new OwedRemovals(entries, removals, faults, limits);
    uploads = new RedisUploads(entries, removals, owed, faults, limits);
  }

  public static RedisTier connect(
      URI uri, String secret, boolean pullOnly, Clock clock, Consumer<String> faults) {
    return new RedisTier(uri, secret, pullOnly, clock, faults, RedisLimits.DEFAULT);
  }

  private static void requireJedis() {
    try {
      Class.forName("redis.clients.jedis.Connection", false, RedisTier.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new MemoException(
          "Sharing results through Redis needs Jedis."
              + " Add the dependency redis.clients:jedis:8.0.2.",
          e);
    }
  }

  @Override
  public @Nullable Entry get(Key key, String function) {
    Place place = names.place(key, function);
    try {
      return owed.contains(place) ? null : entries.get(place);
    } catch (IOException reported) {
      return null;
    }
  }

  @Override
  public Lease lease(Key key, String function, boolean exclusive) {
    Place place = names.place(key, function);
    Holding holding = exclusive ? leases.await(place, !pullOnly) : null;
    return new Granted(holding, pullOnly ? null : uploads.issue(place));
  }

  @Override
  public void remove(String function, Key key) throws IOException {
    if (!pullOnly) {
      Place place = names.place(key, function);
      uploads.revoke(place.ownScope());
      owed.remove(place);
    }
  }

  @Override
  public void clear(@Nullable String function) throws IOException {
    if (!pullOnly) {
      String scope = function == null ? RedisKeys.ALL : names.scopeOf(function);
      uploads.revoke(scope);
      removals.record(scope);
      redis.deleteAll(names.entriesIn(scope));
    }
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      leases.endWaits();
      uploads.finish();
      owed.close();
      leases.close();
      redis.close();
    }
  }

  private final class Granted implements Lease {
    private final @Nullable Holding holding;
    private final @Nullable Ticket ticket;
    private final AtomicBoolean spent = new AtomicBoolean();

    Granted(@Nullable Holding holding, @Nullable Ticket ticket) {
      this.holding = holding;
      this.ticket = ticket;
    }

    @Override
    public void publish(Entry plaintext) {
      if (ticket != null && spent.compareAndSet(false, true)) {
        if (holding != null) {
          leases.computed(holding);
        }
        uploads.publish(ticket, plaintext, this::release);
      }
    }

    @Override
    public void close() {
      if (ticket != null && spent.compareAndSet(false, true)) {
        uploads.forfeit(ticket);
        release();
      }
    }

    private void release() {
      if (holding != null) {
        leases.release(holding);
      }
    }
  }
}
