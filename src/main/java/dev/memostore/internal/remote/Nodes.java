package dev.memostore.internal.remote;

import dev.memostore.internal.threads.Daemons;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ScheduledExecutorService;
import redis.clients.jedis.exceptions.JedisAskDataException;
import redis.clients.jedis.exceptions.JedisRedirectionException;
import redis.clients.jedis.util.JedisClusterCRC16;

/**
 * Brings each command to the server that has its key. A single server is a cluster of one.
 *
 * <p>Jedis's cluster client is not used, because it sleeps and retries in the caller's thread where
 * a call should rather compute.
 */
final class Nodes implements AutoCloseable {
  private static final int MAX_REDIRECTS = 3;
  private static final int MAX_IDLE_LINKS = 64;

  private final Address seed;
  private final Limits limits;
  private final ScheduledExecutorService watchdog = Daemons.timer("redis-watchdog");
  private final Map<Address, Deque<Link>> idle = new ConcurrentHashMap<>();
  private final Set<Link> busy = ConcurrentHashMap.newKeySet();

  /** By the first slot of each range. */
  private volatile NavigableMap<Integer, Address> primaries;

  /** Replicas too: one of them may be all that is left to ask. */
  private volatile Set<Address> known = Set.of();

  private volatile boolean closed;

  Nodes(Address seed, Limits limits) {
    this.seed = seed;
    this.limits = limits;
    primaries = new TreeMap<>(Map.of(0, seed));
  }

  /** Asks the first node that answers which nodes there are. */
  void discover() throws IOException {
    Set<Address> candidates = new LinkedHashSet<>(List.of(seed));
    candidates.addAll(known);
    IOException failure = null;
    for (Address candidate : candidates) {
      try {
        discoverAt(candidate);
        return;
      } catch (IOException e) {
        failure = failure == null ? e : failure;
      }
    }
    throw failure;
  }

  private void discoverAt(Address asked) throws IOException {
    Reply slots = send(asked, Command.keyless("CLUSTER", "SLOTS"));
    NavigableMap<Integer, Address> ranges = new TreeMap<>(Map.of(0, asked));
    Set<Address> all = new LinkedHashSet<>();
    // A single server answers with an error.
    for (Reply range : slots.error() == null ? slots.list() : List.<Reply>of()) {
      List<Reply> fields = range.list();
      for (int i = 2; i < fields.size(); i++) {
        Reply host = fields.get(i).at(0);
        Address node =
            asked.sibling(host.isNil() ? "" : host.text(), (int) fields.get(i).at(1).number());
        all.add(node);
        if (i == 2) {
          ranges.put((int) fields.get(0).number(), node);
        }
      }
    }
    primaries = ranges;
    known = all;
  }

  Collection<Address> primaries() {
    return new LinkedHashSet<>(primaries.values());
  }

  /** One round trip for each node involved. The replies are in the order of the commands. */
  List<Reply> route(List<Command> commands, Duration silence) throws IOException {
    Map<Address, List<Integer>> shares = new HashMap<>();
    for (int i = 0; i < commands.size(); i++) {
      shares.computeIfAbsent(nodeOf(commands.get(i)), node -> new ArrayList<>()).add(i);
    }
    Reply[] replies = new Reply[commands.size()];
    for (Map.Entry<Address, List<Integer>> share : shares.entrySet()) {
      List<Integer> indexes = share.getValue();
      List<Reply> answers =
          send(share.getKey(), indexes.stream().map(commands::get).toList(), silence);
      for (int i = 0; i < indexes.size(); i++) {
        int index = indexes.get(i);
        replies[index] = follow(share.getKey(), commands.get(index), answers.get(i), silence);
      }
    }
    return Arrays.asList(replies);
  }

  private Address nodeOf(Command command) {
    return primaries.floorEntry(JedisClusterCRC16.getSlot(command.key())).getValue();
  }

  private Reply follow(Address asked, Command command, Reply first, Duration silence)
      throws IOException {
    Reply reply = first;
    for (int hops = 0;
        hops < MAX_REDIRECTS && reply.value() instanceof JedisRedirectionException redirect;
        hops++) {
      Address target =
          asked.sibling(redirect.getTargetNode().getHost(), redirect.getTargetNode().getPort());
      if (redirect instanceof JedisAskDataException) {
        // The slot is on its way there, and is served only to those who say that they were sent.
        reply = send(target, List.of(Command.keyless("ASKING"), command), silence).get(1);
      } else {
        if (!target.equals(nodeOf(command))) {
          discoverAt(target);
        }
        if (known.isEmpty()) {
          // Carrying on would let a clear miss the other nodes.
          throw new IOException("it is a cluster, but refuses CLUSTER SLOTS");
        }
        reply = send(target, List.of(command), silence).get(0);
      }
    }
    return reply;
  }

  Reply send(Address node, Command command) throws IOException {
    return send(node, List.of(command), limits.silence()).get(0);
  }

  private List<Reply> send(Address node, List<Command> commands, Duration silence)
      throws IOException {
    Deque<Link> pool = idle.computeIfAbsent(node, unused -> new ConcurrentLinkedDeque<>());
    Link link = pool.poll();
    if (link != null && link.isStale()) {
      link.close();
      drain(pool);
    } else if (link != null) {
      try {
        return sendOn(link, pool, commands, silence);
      } catch (SocketTimeoutException slow) {
        throw slow;
      } catch (IOException dropped) {
        // Servers close idle connections, and restart. Only a new connection tells more.
        drain(pool);
      }
    }
    requireOpen();
    return sendOn(Link.open(node, limits, watchdog), pool, commands, silence);
  }

  private List<Reply> sendOn(Link link, Deque<Link> pool, List<Command> commands, Duration silence)
      throws IOException {
    boolean reusable = false;
    busy.add(link);
    try {
      requireOpen();
      List<Reply> replies = link.send(commands, silence);
      reusable = pool.size() < MAX_IDLE_LINKS;
      return replies;
    } finally {
      busy.remove(link);
      if (reusable) {
        pool.push(link);
      }
      if (!reusable || closed) {
        link.close();
      }
    }
  }

  private void requireOpen() throws IOException {
    if (closed) {
      throw new IOException("the store is closed");
    }
  }

  void dropIdleLinks() {
    idle.values().forEach(Nodes::drain);
  }

  private static void drain(Deque<Link> pool) {
    for (Link link = pool.poll(); link != null; link = pool.poll()) {
      link.close();
    }
  }

  @Override
  public void close() {
    closed = true;
    busy.forEach(Link::close);
    dropIdleLinks();
    watchdog.shutdownNow();
  }
}
