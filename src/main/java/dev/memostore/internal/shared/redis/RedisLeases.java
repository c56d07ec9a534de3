package dev.memostore.internal.shared.redis;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.memostore.internal.entry.BrokenSealException;
import dev.memostore.internal.entry.Seal;
import dev.memostore.internal.shared.redis.RedisKeys.Place;
import dev.memostore.internal.threads.Daemons;
import dev.memostore.internal.threads.PollingBackoff;
import dev.memostore.internal.threads.WaitGraph;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Lets one machine at a time compute a key. A lease is a Redis string "TOKEN:SERIAL" that expires
 * unless its owner renews it. The owner's notice for {@link WaitGraph} is sealed under its token's
 * key.
 */
final class RedisLeases implements WaitGraph.Board, AutoCloseable {
  private static final long MAX_POLL_MILLIS = 100;

  private static final String TAKE =
      """
      local holder = redis.call('GET', KEYS[1])
      if holder then return holder end
      redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
      return ARGV[1]
      """;

  /** An expiry of zero deletes. */
  private static final String EXPIRE_OWN =
      """
      if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('PEXPIRE', KEYS[1], ARGV[2]) end
      """;

  /** By token. A wait for another store of this JVM is followed to its thread, as for a claim. */
  private static final Map<String, RedisLeases> IN_THIS_JVM = new ConcurrentHashMap<>();

  private final RedisClient redis;
  private final RedisKeys names;
  private final Seal seal;
  private final long leaseMillis;
  private final String token = RedisKeys.token();
  private final AtomicLong serial = new AtomicLong();
  private final Set<Holding> holdings = ConcurrentHashMap.newKeySet();
  private final Map<Long, Holding> computing = new ConcurrentHashMap<>();
  private final ScheduledExecutorService renewer = Daemons.timer("redis-leases");
  private final AtomicBoolean noticeDue = new AtomicBoolean();
  private volatile String notice = "";
  private volatile boolean mute;
  private volatile boolean waitsEnded;

  record Holding(Place place, String value, Thread owner) implements WaitGraph.Held {
    long id() {
      return WaitGraph.id(place.key());
    }
  }

  RedisLeases(RedisClient redis, RedisKeys names, Seal seal, RedisLimits limits) {
    this.redis = redis;
    this.names = names;
    this.seal = seal;
    leaseMillis = limits.lease().toMillis();
    IN_THIS_JVM.put(token, this);
    WaitGraph.add(this);
    long period = leaseMillis / 5;
    Future<?> unused =
        renewer.scheduleWithFixedDelay(this::renew, period, period, TimeUnit.MILLISECONDS);
  }

  /**
   * Waits while another store holds the lease, and takes it if asked to. Null where the caller is
   * to compute without: the server fails, the thread is interrupted, waiting could close a cycle,
   * or this store has the lease already, whose own threads take turns by other means.
   */
  @Nullable Holding await(Place place, boolean take) {
    Holding mine =
        new Holding(place, token + ":" + serial.incrementAndGet(), Thread.currentThread());
    RedisCommand ask =
        take
            ? RedisCommand.script(TAKE, List.of(place.lease()), mine.value(), leaseMillis)
            : RedisCommand.on("GET", place.lease());
    PollingBackoff backoff =
        new PollingBackoff(
            place.function(), place.key(), MAX_POLL_MILLIS, PollingBackoff.LONG_WAIT);
    try {
      String holder = holderAfter(ask);
      while (!holder.isEmpty() && !tokenOf(holder).equals(token)) {
        holder = outlast(holder, ask, mine, backoff);
      }
      if (!holder.equals(mine.value())) {
        return null;
      }
    } catch (IOException reported) {
      return null;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return null;
    }
    holdings.add(mine);
    computing.put(mine.id(), mine);
    return mine;
  }

  /** Returns the next holder, or an empty one to stop waiting. */
  private String outlast(String holder, RedisCommand ask, Holding mine, PollingBackoff backoff)
      throws IOException, InterruptedException {
    RedisLeases board = IN_THIS_JVM.getOrDefault(tokenOf(holder), this);
    try (WaitGraph.Wait wait = WaitGraph.begin(board, mine.id())) {
      while (!waitsEnded && !wait.closesCycle(noticeOf(tokenOf(holder))) && !mute) {
        Thread.sleep(backoff.nextPauseMillis());
        backoff.reportIfLong(
            () -> "another machine is computing under the Redis key " + mine.place().lease());
        String next = holderAfter(ask);
        if (!next.equals(holder)) {
          return next;
        }
      }
      return "";
    }
  }

  private String holderAfter(RedisCommand ask) throws IOException {
    RedisReply reply = redis.call(ask);
    return reply.isNil() ? "" : reply.text();
  }

  private static String tokenOf(String holder) {
    return holder.split(":", 2)[0];
  }

  private String noticeOf(String holder) throws IOException {
    String name = names.waits(holder);
    RedisReply sealed = redis.call(RedisCommand.on("GET", name));
    try {
      return sealed.isNil()
          ? ""
          : new String(seal.open(name.getBytes(US_ASCII), sealed.bytes()), US_ASCII);
    } catch (BrokenSealException forged) {
      return "";
    }
  }

  /** From now on the lease waits for its upload, not for the thread that took it. */
  void computed(Holding holding) {
    computing.remove(holding.id(), holding);
  }

  void release(Holding holding) {
    computed(holding);
    if (holdings.remove(holding)) {
      expire(List.of(holding), 0);
    }
  }

  private void renew() {
    expire(new ArrayList<>(holdings), leaseMillis);
    if (!notice.isEmpty()) {
      sendNotice();
    }
  }

  private void expire(List<Holding> leases, long millis) {
    List<RedisCommand> commands = new ArrayList<>();
    for (Holding each : leases) {
      commands.add(
          RedisCommand.script(EXPIRE_OWN, List.of(each.place().lease()), each.value(), millis));
    }
    try {
      redis.callAll(commands);
    } catch (IOException reported) {
      // They lapse, and at worst another machine computes too.
    }
  }

  @Override
  public Map<Long, Holding> held() {
    return computing;
  }

  @Override
  public void post(String newNotice) {
    notice = newNotice;
    if (noticeDue.compareAndSet(false, true)) {
      renewer.execute(this::sendNotice);
    }
  }

  private void sendNotice() {
    noticeDue.set(false);
    String name = names.waits(token);
    byte[] text = notice.getBytes(US_ASCII);
    try {
      redis.call(
          text.length == 0
              ? RedisCommand.on("UNLINK", name)
              : RedisCommand.on(
                  "SET", name, seal.seal(name.getBytes(US_ASCII), text), "PX", leaseMillis));
      mute = false;
    } catch (IOException reported) {
      // Nobody could see a cycle through this machine, so it must not wait.
      mute = text.length > 0;
    }
  }

  void endWaits() {
    waitsEnded = true;
  }

  @Override
  public void close() {
    IN_THIS_JVM.remove(token);
    renewer.shutdownNow();
    List<Holding> left = new ArrayList<>(holdings);
    holdings.clear();
    computing.clear();
    expire(left, 0);
  }
}
