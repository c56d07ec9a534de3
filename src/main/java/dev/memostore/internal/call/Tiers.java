package dev.memostore.internal.call;

import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.remote.Remote;
import dev.memostore.internal.shelf.Notes;
import dev.memostore.internal.shelf.Shelf;
import dev.memostore.internal.shelf.Uses;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Where one open store keeps results, and which tiers a call may use. */
final class Tiers {
  private static final Object EVERYTHING = new Object();

  final Memory memory;
  final Removals removals;
  final @Nullable Shelf shelf;

  /** The shelf, unless it is read-only. */
  final @Nullable Shelf writable;

  final @Nullable Remote remote;
  private final boolean pushes;
  final Notes notes;
  final Uses uses;

  /** Keys and function names that were removed, and live on in a tier that may not be changed. */
  private final Set<Object> hidden = ConcurrentHashMap.newKeySet();

  Tiers(
      Memory memory,
      Removals removals,
      @Nullable Shelf shelf,
      @Nullable Remote remote,
      boolean pushes) {
    this.memory = memory;
    this.removals = removals;
    this.shelf = shelf;
    this.writable = shelf != null && shelf.isWritable() ? shelf : null;
    this.remote = remote;
    this.pushes = pushes;
    this.notes = new Notes(shelf);
    this.uses = new Uses(notes);
  }

  /** The disk, if the call may read it. Uses that cannot be counted cannot be handed out. */
  @Nullable Shelf shelfFor(Call call) {
    return shelf != null
            && call.isTracked()
            && (shelf.isWritable() || !(call.function.countsUses() || isHidden(call)))
        ? shelf
        : null;
  }

  /** The server, if the call may read it. */
  @Nullable Remote remoteFor(Call call) {
    return remote != null && call.isTracked() && !call.function.countsUses() && !isHidden(call)
        ? remote
        : null;
  }

  /** Gives the call the right to publish its result, if there is a server for it. */
  Remote.@Nullable Lease lease(Call call, boolean exclusive) {
    if (remote != null && call.isTracked() && !call.function.countsUses()) {
      call.lease = remote.lease(call.key.key(), call.function.name(), exclusive);
    }
    return call.lease;
  }

  private boolean isHidden(Call call) {
    return !hidden.isEmpty()
        && (hidden.contains(EVERYTHING)
            || hidden.contains(call.function.name())
            || hidden.contains(call.key.key()));
  }

  private void hide(Object removed) {
    if ((shelf != null && !shelf.isWritable()) || (remote != null && !pushes)) {
      hidden.add(removed);
    }
  }

  /** Sees what other processes have done, and notes where that leaves the removals. */
  void mark(Call call, boolean catchUp) {
    if (shelf != null && catchUp) {
      shelf.disk().catchUp();
    }
    call.mark = removals.mark();
    call.diskMark = shelf == null ? 0 : shelf.disk().mark();
  }

  boolean wasRemovedDuring(Call call) {
    return writable != null
        ? writable.disk().removedSince(call.diskMark, call.function.name(), call.key.key())
        : removals.since(call.mark, call.function.ledger, call.key);
  }

  // Removals go from the farthest tier to the nearest, so that none is refilled from behind.

  boolean removeLocally(Call call) throws IOException {
    boolean wasThere = false;
    hide(call.key.key());
    try {
      if (writable != null) {
        wasThere = writable.disk().remove(call.function.name(), call.key.key());
      }
    } finally {
      removals.invalidated(call.key);
      wasThere |= memory.remove(call.function, call.key);
      Reference.reachabilityFence(this);
    }
    return wasThere;
  }

  void removeRemotely(Call call) throws IOException {
    if (remote != null) {
      remote.remove(call.function.name(), call.key.key());
    }
  }

  boolean remove(Call call) throws IOException {
    try {
      removeRemotely(call);
    } catch (IOException e) {
      removeLocally(call);
      throw e;
    }
    return removeLocally(call);
  }

  /** One function, or all for null. */
  void clear(@Nullable String function) throws IOException {
    hide(function == null ? EVERYTHING : function);
    try {
      if (remote != null) {
        remote.clear(function);
      }
    } finally {
      clearLocally(function);
    }
  }

  private void clearLocally(@Nullable String function) throws IOException {
    try {
      if (writable != null) {
        writable.disk().clear(function);
      }
    } finally {
      removals.cleared(function);
      memory.dropCleared();
      Reference.reachabilityFence(this);
    }
  }

  /** Of one function, or of all for null. */
  Usage usage(@Nullable String function) {
    try {
      return shelf == null ? memory.usage(function) : shelf.disk().inventory().usage(function);
    } finally {
      Reference.reachabilityFence(this);
    }
  }
}
