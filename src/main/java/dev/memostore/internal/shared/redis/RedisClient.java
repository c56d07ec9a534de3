package dev.memostore.internal.shared.redis;

import dev.memostore.internal.reflect.VersionClash;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.threads.Daemons;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import redis.clients.jedis.Connection;

/**
 * The server as callers see it: it answers, or fails at once. After one failure only a background
 * thread talks to it, until it is well again. Every failure is reported here, so callers need only
 * carry on without it.
 */
final class RedisClient implements AutoCloseable {
  /** Errors by which a server says that it serves nothing at present. */
  private static final Set<String> UNAVAILABLE =
      Set.of("LOADING", "BUSY", "CLUSTERDOWN", "MASTERDOWN", "NOAUTH");

  private static final long PROBE_MILLIS = 500;
  private static final long MAX_REST_MILLIS = 30_000;
  private static final long RELAPSE = TimeUnit.MINUTES.toNanos(1);
  private static final int BATCH = 500;

  private final RedisAddress address;
  private final RedisLimits limits;
  private final FaultReporter faults;
  private final ClusterRouter nodes;
  private final ScheduledThreadPoolExecutor prober = Daemons.timer("redis-probe");
  private final CountDownLatch firstProbe = new CountDownLatch(1);

  /** Why the server is not used; null while it is. */
  private volatile @Nullable String outage;

  private long restMillis;
  private long lastOutage = System.nanoTime() - RELAPSE;

  private interface Exchange {
    List<RedisReply> run() throws IOException;
  }

  RedisClient(RedisAddress address, RedisLimits limits, FaultReporter faults) {
    this.address = address;
    this.limits = limits;
    this.faults = faults;
    nodes = new ClusterRouter(address, limits);
    // In the background, because looking up a host name has no time limit.
    prober.execute(this::probe);
  }

  RedisReply call(RedisCommand command) throws IOException {
    return guarded(() -> nodes.route(List.of(command), limits.silence())).get(0);
  }

  /** For the background. The server is silent for as long as a large command takes to arrive. */
  void callPatiently(RedisCommand command) throws IOException {
    guarded(() -> nodes.route(List.of(command), limits.exchange()));
  }

  /** Runs any number of independent commands in few round trips. */
  void callAll(List<RedisCommand> commands) throws IOException {
    for (int from = 0; from < commands.size(); from += BATCH) {
      List<RedisCommand> batch = commands.subList(from, Math.min(commands.size(), from + BATCH));
      guarded(() -> nodes.route(batch, limits.silence()));
    }
  }

  /** Deletes the keys that match, on every node. */
  void deleteAll(String pattern) throws IOException {
    guarded(
        () -> {
          nodes.discover();
          return List.of();
        });
    for (RedisAddress node : nodes.primaries()) {
      String cursor = "0";
      do {
        RedisCommand scan = RedisCommand.keyless("SCAN", cursor, "MATCH", pattern, "COUNT", 1000);
        RedisReply page = guarded(() -> List.of(nodes.send(node, scan))).get(0);
        List<RedisCommand> deletions = new ArrayList<>();
        for (RedisReply key : page.at(1).list()) {
          deletions.add(RedisCommand.on("UNLINK", key.text()));
        }
        callAll(deletions);
        cursor = page.at(0).text();
      } while (!cursor.equals("0"));
    }
  }

  private List<RedisReply> guarded(Exchange exchange) throws IOException {
    awaitFirstProbe();
    String reason = outage;
    if (reason != null) {
      throw new IOException(unavailable(reason));
    }
    List<RedisReply> replies;
    try {
      replies = exchange.run();
      for (RedisReply reply : replies) {
        requireAvailable(reply);
      }
    } catch (IOException | RuntimeException e) {
      if (!RedisConnection.isClosedByInterrupt(e)) {
        beginOutage(describe(e));
      }
      throw new IOException(unavailable(describe(e)), e);
    }
    for (RedisReply reply : replies) {
      if (reply.error() != null) {
        throw refused(reply);
      }
    }
    return replies;
  }

  private void awaitFirstProbe() throws IOException {
    try {
      if (firstProbe.getCount() > 0
          && !firstProbe.await(limits.exchange().toMillis(), TimeUnit.MILLISECONDS)) {
        beginOutage("no connection in time");
        firstProbe.countDown();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while connecting to Redis at " + address);
    }
  }

  private static void requireAvailable(RedisReply reply) throws IOException {
    if (UNAVAILABLE.contains(reply.errorCode())) {
      throw new IOException(reply.error());
    }
  }

  /** A refusal is quick and concerns one command: a full server still serves what it has. */
  private IOException refused(RedisReply reply) {
    String code = reply.errorCode();
    String sentence =
        "Redis at "
            + address
            + switch (code) {
              case "OOM" ->
                  " is full, so new results are not shared; raise its maxmemory, or set"
                      + " maxmemory-policy to allkeys-lru.";
              case "READONLY" ->
                  " is a read-only replica, so new results are not shared; give the primary's"
                      + " address, or use pullOnly().";
              default ->
                  " refused a command ("
                      + String.valueOf(reply.error()).strip()
                      + "); check the server's state and the user's permissions.";
            };
    faults.reportLasting(code, sentence);
    return new IOException(sentence);
  }

  private void beginOutage(String reason) {
    synchronized (this) {
      if (outage != null) {
        return;
      }
      outage = reason;
      // A server that passes probes but fails calls must not cost a timeout every second.
      boolean relapse = System.nanoTime() - lastOutage < RELAPSE;
      restMillis = relapse ? Math.min(2 * restMillis, MAX_REST_MILLIS) : PROBE_MILLIS;
      lastOutage = System.nanoTime();
      probeIn(restMillis);
    }
    nodes.retireConnections();
    faults.reportLasting(
        "outage",
        unavailable(reason)
            + ", so results are not shared until it answers; check the server and the URI.");
  }

  private void probeIn(long millis) {
    // A first probe that outlasted the callers' backoff must not start a second series.
    if (prober.getQueue().isEmpty()) {
      Future<?> unused = prober.schedule(this::probe, millis, TimeUnit.MILLISECONDS);
    }
  }

  private void probe() {
    try {
      nodes.discover();
      for (RedisAddress node : nodes.primaries()) {
        // A node of a broken cluster answers PING, but no command on a key.
        requireAvailable(nodes.send(node, RedisCommand.on("GET", "memostore:probe")));
      }
      if (endOutage()) {
        Log.info("Redis at " + address + " is in use again.");
      }
    } catch (IOException | RuntimeException | LinkageError e) {
      if (outage == null) {
        beginOutage(describe(e));
      } else {
        probeIn(PROBE_MILLIS);
      }
    } finally {
      firstProbe.countDown();
    }
  }

  private synchronized boolean endOutage() {
    if (outage == null || prober.isShutdown()) {
      return false;
    }
    outage = null;
    return true;
  }

  private String unavailable(String reason) {
    return "Redis at " + address + " is unavailable (" + reason + ")";
  }

  private static String describe(Throwable e) {
    if (VersionClash.explains(e)) {
      return VersionClash.describe(e, Connection.class);
    }
    if (e instanceof UnknownHostException) {
      return "unknown host";
    }
    return e instanceof IOException && e.getMessage() != null ? e.getMessage() : e.toString();
  }

  @Override
  public void close() {
    synchronized (this) {
      outage = "the store is closed";
      prober.shutdownNow();
    }
    firstProbe.countDown();
    nodes.close();
  }
}
