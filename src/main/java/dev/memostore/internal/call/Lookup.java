package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.remote.Remote;
import dev.memostore.internal.shelf.Shelf;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Looks for a call's result in memory, on disk and on the server. No fault leaves this class. */
final class Lookup {
  private final Tiers tiers;
  private final Restorer restorer;
  private final Freshness freshness;

  private final Bookkeeper bookkeeper;

  /** Stored results from up to this instant are replaced: in refresh mode, all of earlier runs. */
  private final long refreshUpTo;

  Lookup(
      Tiers tiers,
      Restorer restorer,
      Freshness freshness,
      Bookkeeper bookkeeper,
      long refreshUpTo) {
    this.tiers = tiers;
    this.restorer = restorer;
    this.freshness = freshness;

    this.bookkeeper = bookkeeper;
    this.refreshUpTo = refreshUpTo;
  }

  /** The first look. A shared result is read only under its claim, so that there is one of it. */
  boolean find(Call call) {
    return call.purpose == Call.Purpose.USE
        && (inMemory(call)
            || (!call.function.shares()
                && (onDisk(call) || (!call.function.seemsQuick() && onRemote(call)))));
  }

  /** The look before computing, which sees all that other threads and processes have stored. */
  boolean findAgain(Call call) {
    tiers.mark(call, true);
    if (call.purpose == Call.Purpose.REFRESH || call.purpose == Call.Purpose.AUDIT) {
      return false;
    }
    call.replaces = false;
    return inMemory(call) || onDisk(call) || onRemote(call);
  }

  /** Takes the value that an equal call has just computed, if that was not stored but is valid. */
  boolean findUnkept(Call call, Call first, @Nullable Object value) {
    return first.skipped != null
        && first.provenance != null
        && !first.changedItsKey()
        && first.key.equals(call.key)
        && call.found(Reason.IN_MEMORY, restorer.copyOf(value, call.function), first.provenance);
  }

  private boolean inMemory(Call call) {
    Memory.Held held = tiers.memory.get(call.function, call.key);
    return held != null && restorer.fromMemory(call, held);
  }

  private boolean onDisk(Call call) {
    Shelf shelf = tiers.shelfFor(call);
    return shelf != null && onDisk(call, shelf, Reason.ON_DISK);
  }

  private boolean onDisk(Call call, Shelf shelf, Reason tier) {
    Entry stored = shelf.disk().get(call.key.key());
    if (stored == null || !read(call, shelf.plain(stored), tier)) {
      return false;
    }
    if (call.purpose != Call.Purpose.EXPLAIN) {
      shelf.disk().used(stored);
      bookkeeper.used(call);
    }
    return true;
  }

  private boolean onRemote(Call call) {
    Remote remote = tiers.remoteFor(call);
    if (remote == null) {
      return false;
    }
    Shelf shelf = tiers.shelfFor(call);
    long mark = shelf == null ? 0 : shelf.disk().mark();
    Entry entry = remote.get(call.key.key(), call.function.name());
    if (entry == null || !isRecent(call, entry.header())) {
      return false;
    }
    if (shelf != null && shelf.isWritable() && call.purpose != Call.Purpose.EXPLAIN) {
      try {
        Disk.Outcome outcome = shelf.copy(entry, mark);
        if (outcome != Disk.Outcome.TOO_LARGE) {
          return outcome == Disk.Outcome.STORED && onDisk(call, shelf, Reason.ON_REMOTE);
        }
      } catch (IOException e) {
        // Reading it directly tells a full disk, which is no obstacle, from a broken entry.
      }
    }
    return read(call, entry, Reason.ON_REMOTE);
  }

  private boolean isRecent(Call call, Header header) {
    if (header.createdAt() <= refreshUpTo) {
      call.replaces = true;
      return call.missed(new Verdict(Reason.REFRESHED, "this run is in refresh mode"));
    }
    Provenance times = new Provenance(header, List.of(), List.of());
    Verdict expired = freshness.expired(times, call.target);
    return expired == null || call.outdated(expired, times);
  }

  private boolean read(Call call, Entry entry, Reason tier) {
    return isRecent(call, entry.header()) && restorer.fromEntry(call, entry, tier);
  }
}
