package dev.memostore.internal.shared.redis;

import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.shared.redis.RedisEntries.Staged;
import dev.memostore.internal.shared.redis.RedisKeys.Place;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.threads.Daemons;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Publishes results in the background, unless they were removed while being computed or sent. */
final class RedisUploads {
  /**
   * Several, so that a large result holds up few others. A key keeps its lane, and so its order.
   */
  private static final int LANES = 4;

  private final RedisEntries entries;
  private final RedisRemovals removals;
  private final OwedRemovals owed;
  private final FaultReporter faults;
  private final RedisLimits limits;
  private final List<ExecutorService> lanes = new ArrayList<>();
  private final Set<Ticket> tickets = ConcurrentHashMap.newKeySet();
  private final AtomicInteger pending = new AtomicInteger();

  /** The right to publish one result. Its monitor is held while the result is put in place. */
  static final class Ticket {
    private final Place place;
    private volatile long mark;
    private volatile boolean revoked;

    private Ticket(Place place) {
      this.place = place;
    }
  }

  RedisUploads(
      RedisEntries entries,
      RedisRemovals removals,
      OwedRemovals owed,
      FaultReporter faults,
      RedisLimits limits) {
    this.entries = entries;
    this.removals = removals;
    this.owed = owed;
    this.faults = faults;
    this.limits = limits;
    for (int i = 0; i < LANES; i++) {
      lanes.add(Executors.newSingleThreadExecutor(Daemons.named("redis-upload")));
    }
  }

  /** To be taken before computing, and then either published or forfeited. */
  Ticket issue(Place place) {
    Ticket ticket = new Ticket(place);
    tickets.add(ticket);
    ticket.mark = removals.mark();
    return ticket;
  }

  void forfeit(Ticket ticket) {
    tickets.remove(ticket);
  }

  /** Once this returns, no ticket issued so far puts anything into the scope. */
  void revoke(String scope) {
    for (Ticket ticket : tickets) {
      if (ticket.place.scopes().contains(scope)) {
        synchronized (ticket) {
          ticket.revoked = true;
        }
      }
    }
  }

  /** Runs {@code then} when the upload has ended, in whatever way. */
  void publish(Ticket ticket, Entry entry, Runnable then) {
    Runnable finish =
        () -> {
          pending.decrementAndGet();
          forfeit(ticket);
          then.run();
        };
    if (pending.incrementAndGet() > limits.pendingUploads()) {
      finish.run();
      faults.reportLasting(
          "backlog",
          "Results come faster than Redis takes them, so some are not shared;"
              + " raise the threshold of quick functions.");
      return;
    }
    try {
      lanes
          .get(Math.floorMod(ticket.place.key().hashCode(), LANES))
          .execute(
              () -> {
                try {
                  upload(ticket, entry);
                } catch (IOException | RuntimeException e) {
                  // Either Redis has reported it, or the local entry has been evicted or removed.
                  Log.debug("A result of " + ticket.place.function() + " is not shared: " + e);
                } finally {
                  finish.run();
                }
              });
    } catch (RejectedExecutionException closed) {
      finish.run();
    }
  }

  /**
   * In a cluster the log of removals is on another node, so it cannot be checked in one step with
   * the commit. A remover logs and then deletes; this commits and then checks; so one of them
   * deletes.
   */
  private void upload(Ticket ticket, Entry entry) throws IOException {
    if (ticket.revoked) {
      return;
    }
    Staged staged = entries.stage(ticket.place, entry, () -> !ticket.revoked);
    boolean committed = false;
    try {
      if (!removals.since(ticket.mark, ticket.place)) {
        synchronized (ticket) {
          committed = !ticket.revoked && entries.commit(staged);
        }
      }
    } finally {
      if (!committed) {
        entries.discard(staged.name());
      }
    }
    try {
      if (committed && removals.since(ticket.mark, ticket.place)) {
        entries.remove(ticket.place);
      }
    } catch (IOException unchecked) {
      owed.owe(ticket.place);
    }
  }

  /** Waits for pending uploads within the limit, or until an interrupt, and abandons the rest. */
  void finish() {
    lanes.forEach(ExecutorService::shutdown);
    long deadline = System.nanoTime() + limits.closing().toNanos();
    try {
      for (ExecutorService lane : lanes) {
        lane.awaitTermination(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    int left = pending.get();
    tickets.forEach(ticket -> ticket.revoked = true);
    lanes.forEach(ExecutorService::shutdownNow);
    if (left > 0) {
      faults.report(
          "The store was closed before "
              + left
              + " of its results had reached Redis, so they are not shared;"
              + " check the speed of the connection.");
    }
  }
}
