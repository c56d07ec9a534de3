package dev.memostore.internal.call.tier;

import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.shared.SharedTier;
import dev.memostore.internal.storage.DiskTier;
import dev.memostore.internal.storage.Notes;
import dev.memostore.internal.storage.UseCounts;
import java.io.IOException;
import java.lang.ref.Reference;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Where one open store keeps results, and which tiers a call may use. */
public final class Tiers {
  private static final Object EVERYTHING = new Object();

  public final MemoryTier memory;
  public final RemovalMarks removals;
  public final @Nullable DiskTier diskTier;

  /** The disk tier, unless it is read-only. */
  public final @Nullable DiskTier writable;

  public final @Nullable SharedTier shared;
  private final boolean pushes;
  public final Notes notes;
  final UseCounts uses;

  /** Keys and function names that were removed, and live on in a tier that may not be changed. */
  private final Set<Object> hidden = ConcurrentHashMap.newKeySet();

  final FormerResults former;
  private final @Nullable DiskContents diskContents;

  public Tiers(
      MemoryTier memory,
      RemovalMarks removals,
      @Nullable DiskTier diskTier,
      @Nullable SharedTier remote,
      boolean pushes) {
    this.memory = memory;
    this.removals = removals;
    this.diskTier = diskTier;
    this.writable = diskTier != null && diskTier.isWritable() ? diskTier : null;
    this.diskContents = diskTier == null ? null : new DiskContents(diskTier.disk());
    this.shared = remote;
    this.pushes = pushes;
    this.notes = new Notes(diskTier);
    this.uses = new UseCounts(notes);
    this.former = new FormerResults(notes, writable);
  }

  /** False if a quick call's result is sure not to be on disk. */
  boolean mayBeOnDisk(Call call) {
    return diskContents != null && diskContents.mayHave(call);
  }

  void noteWrittenToDisk(Call call) {
    if (diskContents != null) {
      diskContents.noteWritten(call);
    }
  }

  /** The disk, if the call may read it. Uses that cannot be counted cannot be handed out. */
  @Nullable DiskTier diskFor(Call call) {
    return diskTier != null
            && call.isTracked()
            && (diskTier.isWritable() || !(call.function.countsUses() || isHidden(call)))
        ? diskTier
        : null;
  }

  /** The server, if the call may read it. */
  @Nullable SharedTier sharedFor(Call call) {
    return shared != null && call.isTracked() && !call.function.countsUses() && !isHidden(call)
        ? shared
        : null;
  }

  /** The right to publish the call's result, if there is a server for it. */
  public SharedTier.@Nullable Lease lease(Call call, Key key, boolean exclusive) {
    return shared != null && call.isTracked() && !call.function.countsUses()
        ? shared.lease(key, call.function.name(), exclusive)
        : null;
  }

  private boolean isHidden(Call call) {
    return !hidden.isEmpty()
        && (hidden.contains(EVERYTHING)
            || hidden.contains(call.function.name())
            || hidden.contains(call.key.key()));
  }

  private void hide(Object removed) {
    if ((diskTier != null && !diskTier.isWritable()) || (shared != null && !pushes)) {
      hidden.add(removed);
    }
  }

  /** Where the removals stand; with {@code catchUp}, those of other processes too. */
  public RemovalMark mark(boolean catchUp) {
    if (diskTier != null && catchUp) {
      diskTier.disk().catchUp();
    }
    return new RemovalMark(removals.mark(), diskTier == null ? 0 : diskTier.disk().mark());
  }

  public boolean wasRemovedSince(RemovalMark mark, Call call) {
    return writable != null
        ? writable.disk().removedSince(mark.disk(), call.function.name(), call.key.key())
        : removals.since(mark.memory(), call.function.activity, call.key);
  }

  // Removals go from the farthest tier to the nearest, so that none is refilled from behind.

  public boolean removeLocally(Call call) throws IOException {
    boolean wasThere = false;
    hide(call.key.key());
    try {
      if (writable != null) {
        if (call.formerKey() != null) {
          former.retire(call);
        }
        for (Key key : keysOf(call)) {
          wasThere |= writable.disk().remove(call.function.name(), key);
        }
      }
    } finally {
      removals.invalidated(call.function.activity, call.key);
      wasThere |= memory.remove(call.function, call.key);
      Reference.reachabilityFence(this);
    }
    return wasThere;
  }

  public void removeRemotely(Call call) throws IOException {
    if (shared != null) {
      for (Key key : keysOf(call)) {
        shared.remove(call.function.name(), key);
      }
    }
  }

  /** The former comes first, or it could be copied to the other once that is gone. */
  private static List<Key> keysOf(Call call) {
    Key former = call.formerKey();
    return former == null ? List.of(call.key.key()) : List.of(former, call.key.key());
  }

  public boolean remove(Call call) throws IOException {
    try {
      removeRemotely(call);
    } catch (IOException e) {
      removeLocally(call);
      throw e;
    }
    return removeLocally(call);
  }

  /** One function, or all for null. */
  public void clear(@Nullable String function) throws IOException {
    hide(function == null ? EVERYTHING : function);
    try {
      if (shared != null) {
        shared.clear(function);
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
  public Usage usage(@Nullable String function) {
    try {
      return diskTier == null
          ? memory.usage(function)
          : diskTier.disk().inventory().usage(function);
    } finally {
      Reference.reachabilityFence(this);
    }
  }
}
