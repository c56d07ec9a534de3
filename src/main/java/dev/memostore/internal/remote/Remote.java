package dev.memostore.internal.remote;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.memostore.MemoException;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Seal;
import dev.memostore.internal.remote.Leases.Holding;
import dev.memostore.internal.remote.Names.Place;
import dev.memostore.internal.remote.Uploads.Ticket;
import java.io.IOException;
import java.net.URI;
import java.time.Clock;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Results that all machines with the same server and secret share. Thread-safe. */
public final class Remote implements AutoCloseable {
  /** Fixed, because machines must arrive at the same names from the secret alone. */
  private static final String SALT = "redis";

  private final boolean pullOnly;
  private final Names names;
  private final Redis redis;
  private final Entries entries;
  private final Removals removals;
  private final Leases leases;
  private final Uploads uploads;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** The right to publish one result. Any thread may publish or close it. */
  public interface Lease extends AutoCloseable {
    /**
     * Uploads the entry in the background, unless it has been removed, by any machine, since the
     * lease began. The lease ends with the upload. Only the first call before closing counts.
     */
    void publish(Entry plaintext);

    @Override
    void close();
  }

  Remote(
      URI uri,
      String secret,
      boolean pullOnly,
      Clock clock,
      Consumer<String> listener,
      Limits limits) {
    Address address = Address.of(uri);
    Seal seal = Seal.of(secret, SALT.getBytes(US_ASCII));
    requireJedis();
    Faults faults = new Faults(listener);
    this.pullOnly = pullOnly;
    names = new Names(seal);
    redis = new Redis(address, limits, faults);
    entries = new Entries(redis, seal, clock, faults);
    removals = new Removals(redis, names);
    leases = new Leases(redis, names, seal, limits);
    uploads = new Uploads(entries, removals, faults, limits);
  }

  /**
   * Starts to connect, and returns without waiting for the server.
   *
   * @param faults gets a sentence when trouble begins; on any thread, possibly before this returns
   * @throws MemoException for a bad URI or secret, or if Jedis is missing
   */
  public static Remote connect(
      URI uri, String secret, boolean pullOnly, Clock clock, Consumer<String> faults) {
    return new Remote(uri, secret, pullOnly, clock, faults, Limits.DEFAULT);
  }

  private static void requireJedis() {
    try {
      Class.forName("redis.clients.jedis.Connection", false, Remote.class.getClassLoader());
    } catch (ClassNotFoundException e) {
      throw new MemoException(
          "Sharing results through Redis needs Jedis."
              + " Add the dependency redis.clients:jedis:8.0.2.",
          e);
    }
  }

  /**
   * Null if the entry is absent, expired, forged or out of reach. A large one is fetched as it is
   * read, each time, and that may fail with an {@link IOException}.
   */
  public @Nullable Entry get(Key key, String function) {
    try {
      return entries.get(names.place(key, function));
    } catch (IOException reported) {
      return null;
    }
  }

  /**
   * Begins a computation. Never throws.
   *
   * @param exclusive first wait while another machine computes the key, and then keep others
   *     waiting. Otherwise this costs one round trip, and none in pull-only mode.
   */
  public Lease lease(Key key, String function, boolean exclusive) {
    Place place = names.place(key, function);
    Holding holding = exclusive ? leases.await(place, !pullOnly) : null;
    return new Granted(holding, pullOnly ? null : uploads.issue(place));
  }

  /** Removes the shared entry, and keeps running computations from publishing it. */
  public void remove(String function, Key key) throws IOException {
    if (!pullOnly) {
      Place place = names.place(key, function);
      announce(place.ownScope());
      entries.remove(place);
    }
  }

  /** As {@link #remove}, for all entries of a function or, for null, under this secret. */
  public void clear(@Nullable String function) throws IOException {
    if (!pullOnly) {
      String scope = function == null ? Names.ALL : names.scopeOf(function);
      announce(scope);
      redis.deleteAll(names.entriesIn(scope));
    }
  }

  private void announce(String scope) throws IOException {
    uploads.revoke(scope);
    removals.record(scope);
  }

  /** Ends all waits, gives pending uploads 30 seconds, and releases all leases. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      leases.endWaits();
      uploads.finish();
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
