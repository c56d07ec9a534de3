package dev.memostore.internal.shared.common;

import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.threads.Daemons;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Publishes results in the background, unless they were removed while being computed or sent. */
final class UploadQueue {
  /** For an upload that outages cut short. */
  private static final int ATTEMPTS = 4;

  /** Closing waits a second longer for each so many bytes that go up meanwhile. */
  private static final long BRISK_BYTES_PER_SECOND = 4 << 20;

  private final Backend backend;
  private final RemovalTable removals;
  private final OwedRemovals owed;
  private final FaultReporter faults;
  private final TierLimits limits;

  /**
   * Several, so that a large result holds up few others. A key keeps its lane, and so its order.
   */
  private final List<ExecutorService> lanes = new ArrayList<>();

  private final Set<Ticket> tickets = ConcurrentHashMap.newKeySet();
  private final AtomicInteger pending = new AtomicInteger();
  private final AtomicLong sentBytes = new AtomicLong();
  private volatile boolean closing;

  /** The right to publish one result. Its monitor is held while the result is put in place. */
  static final class Ticket {
    private final Place place;
    private volatile long mark;
    private volatile boolean revoked;

    private Ticket(Place place) {
      this.place = place;
    }
  }

  UploadQueue(Backend backend, OwedRemovals owed, FaultReporter faults, TierLimits limits) {
    this.backend = backend;
    this.removals = backend.removals();
    this.owed = owed;
    this.faults = faults;
    this.limits = limits;
    for (int i = 0; i < backend.lanes(); i++) {
      lanes.add(Executors.newSingleThreadExecutor(Daemons.named("shared-upload")));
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
  void revoke(Scope scope) {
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
          "Results come faster than "
              + faults.server()
              + " takes them, so some are not shared;"
              + " raise the threshold of quick functions.");
      return;
    }
    try {
      lanes
          .get(Math.floorMod(ticket.place.key().hashCode(), lanes.size()))
          .execute(
              () -> {
                try {
                  uploadDespiteOutages(ticket, entry, () -> closing);
                } catch (IOException | RuntimeException e) {
                  // The backend has reported it, or the local entry is gone.
                  Log.debug("A result of " + ticket.place.function() + " is not shared: " + e);
                } catch (OutOfMemoryError e) {
                  faults.reportLasting(
                      "heap",
                      "The heap had no room to upload a result of "
                          + ticket.place.function()
                          + ", so it is not shared; raise -Xmx, and send it with `memostore push`.");
                } finally {
                  finish.run();
                }
              });
    } catch (RejectedExecutionException closed) {
      finish.run();
    }
  }

  /** Returns false if it was removed meanwhile. */
  boolean sendNow(Place place, Entry entry) throws IOException {
    Ticket ticket = issue(place);
    try {
      return uploadDespiteOutages(ticket, entry, () -> true);
    } finally {
      forfeit(ticket);
    }
  }

  private boolean uploadDespiteOutages(Ticket ticket, Entry entry, BooleanSupplier hurried)
      throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        return upload(ticket, entry);
      } catch (IOException e) {
        if (attempt == ATTEMPTS || !backend.awaitRecovery(hurried)) {
          throw e;
        }
      }
    }
  }

  /**
   * The log of removals cannot be checked in one step with the commit. A remover logs and then
   * deletes; this commits and then checks; so one of them deletes.
   */
  private boolean upload(Ticket ticket, Entry entry) throws IOException {
    if (ticket.revoked) {
      return false;
    }
    try (EntryTable.Staged staged =
        backend
            .entries()
            .stage(ticket.place, new CountedEntry(entry, sentBytes), () -> !ticket.revoked)) {
      if (removals.since(ticket.mark, ticket.place)) {
        return false;
      }
      synchronized (ticket) {
        if (ticket.revoked || !staged.commit()) {
          return false;
        }
      }
    }
    try {
      if (!removals.since(ticket.mark, ticket.place)) {
        return true;
      }
      backend.entries().remove(ticket.place.own());
      return false;
    } catch (IOException unchecked) {
      owed.owe(ticket.place);
      throw unchecked;
    }
  }

  /**
   * Waits for pending uploads within the limit, or until an interrupt, and abandons the rest. A
   * large result that goes up briskly gets the time that it needs.
   */
  void finish() {
    closing = true;
    lanes.forEach(ExecutorService::shutdown);
    long deadline = System.nanoTime() + limits.closing().toNanos();
    long sentBefore = sentBytes.get();
    LongSupplier nanosLeft =
        () ->
            deadline
                - System.nanoTime()
                + TimeUnit.SECONDS.toNanos((sentBytes.get() - sentBefore) / BRISK_BYTES_PER_SECOND);
    try {
      for (ExecutorService lane : lanes) {
        while (!lane.isTerminated() && nanosLeft.getAsLong() > 0) {
          lane.awaitTermination(nanosLeft.getAsLong(), TimeUnit.NANOSECONDS);
        }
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
              + " of its results had reached "
              + faults.server()
              + ", so they are not shared; send them with `memostore push`, and check the speed of the connection.");
    }
  }

  private record CountedEntry(Entry entry, AtomicLong bytesRead) implements Entry {
    @Override
    public Header header() {
      return entry.header();
    }

    @Override
    public long size() {
      return entry.size();
    }

    @Override
    public InputStream open() throws IOException {
      return new FilterInputStream(entry.open()) {
        @Override
        public int read(byte[] into, int offset, int length) throws IOException {
          int count = in.read(into, offset, length);
          bytesRead.addAndGet(Math.max(0, count));
          return count;
        }
      };
    }
  }
}
