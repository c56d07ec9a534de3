package dev.memostore.internal.call.tier;

import dev.memostore.Reason;
import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.report.HistoryRecorder;
import dev.memostore.internal.call.tier.LookupResult.Hit;
import dev.memostore.internal.call.tier.LookupResult.Miss;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.shared.SharedTier;
import dev.memostore.internal.storage.DiskTier;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Looks for a call's result in memory, on disk and on the server. No fault leaves this class. */
public final class ResultLookup {
  /** Each step to a variant needs a file that no record before it had, so long chains are rare. */
  private static final int MOST_VARIANT_STEPS = 8;

  private final Tiers tiers;
  private final ResultRestorer restorer;
  private final Freshness freshness;

  private final HistoryRecorder recorder;
  private final CallReporter reporter;

  private final @Nullable RefreshMode refreshMode;

  public ResultLookup(
      Tiers tiers,
      ResultRestorer restorer,
      Freshness freshness,
      HistoryRecorder recorder,
      CallReporter reporter,
      @Nullable RefreshMode refreshMode) {
    this.tiers = tiers;
    this.restorer = restorer;
    this.freshness = freshness;

    this.recorder = recorder;
    this.reporter = reporter;
    this.refreshMode = refreshMode;
  }

  /** The first look. */
  public LookupResult find(Call call) {
    if (call.purpose != Call.Purpose.USE) {
      return Miss.ABSENT;
    }
    MemoFunction function = call.function;
    boolean isQuick = function.seemsQuick();
    boolean onDisk = !function.readsUnderClaim() && (!isQuick || tiers.mayBeOnDisk(call));
    return search(call, tiers.removals.mark(), Miss.ABSENT, onDisk, !isQuick);
  }

  /**
   * The look before computing, in all tiers.
   *
   * @param mark taken after catching up, so that this sees all that other processes have stored
   * @param earlier what the first look found
   */
  public LookupResult findAgain(Call call, RemovalMark mark, Miss earlier) {
    return search(call, mark.memory(), new Miss(earlier.stale(), false), true, true);
  }

  /** As {@link #findAgain}, for a call that will not be computed. */
  public LookupResult findAnywhere(Call call) {
    return findAgain(call, tiers.mark(true), Miss.ABSENT);
  }

  /** The value that an equal call has just computed, which was not stored but is valid. */
  public Hit copyOfUnkept(Call call, @Nullable Object value, Provenance provenance) {
    return new Hit(Reason.IN_MEMORY, restorer.copyOf(value, call.function), provenance);
  }

  private LookupResult search(
      Call call, long mark, Miss earlier, boolean onDisk, boolean onRemote) {
    LookupResult found = after(call, earlier, inMemory(call));
    if (onDisk && found instanceof Miss miss) {
      found = after(call, miss, amongVariants(call, mark, null));
    }
    if (onDisk && onRemote && found instanceof Miss miss) {
      found = after(call, miss, amongVariants(call, mark, miss));
    }
    // What is wrong with a result under the present key may be wrong with an older one too.
    return onDisk && found instanceof Miss miss && miss.stale() == null
        ? miss.then(underFormerKey(call, mark, onRemote))
        : found;
  }

  private LookupResult underFormerKey(Call call, long mark, boolean onRemote) {
    Key key = tiers.former.keyOf(call);
    if (key == null) {
      return Miss.ABSENT;
    }
    long diskMark = tiers.mark(false).disk();
    LookupResult found = onDisk(call, key, mark, Reason.ON_DISK);
    if (onRemote && found instanceof Miss miss) {
      found = miss.then(onRemote(call, key, mark, miss));
    }
    if (found instanceof Miss miss) {
      return new Miss(miss.stale(), miss.replaces()); // The new result goes under the present key.
    }
    tiers.former.copy(call, key, diskMark);
    return found;
  }

  /** A result that cannot be read is reported once for a call, however often it is met. */
  private LookupResult after(Call call, Miss earlier, LookupResult found) {
    if (found instanceof Miss miss
        && miss.isUnreadable()
        && !earlier.isUnreadable()
        && call.purpose != Call.Purpose.EXPLAIN) {
      reporter.unreadable(call.function.activity, Objects.requireNonNull(miss.stale()).detail());
    }
    return earlier.then(found);
  }

  private LookupResult inMemory(Call call) {
    MemoryTier.Held held = tiers.memory.get(call.function, call.key);
    // Another process may have taken a stored loop further.
    return held == null || (held.isOnDisk && call.function.isLoop())
        ? Miss.ABSENT
        : restorer.fromMemory(call, held);
  }

  /**
   * Looks under the call's key, and then under the key of each variant that a record leads to.
   *
   * @param local null to look on disk; to look on the server, what the disk had
   */
  private LookupResult amongVariants(Call call, long mark, @Nullable Miss local) {
    Key key = call.key.key();
    Miss soFar = Miss.ABSENT;
    for (int steps = 0; ; steps++) {
      LookupResult found =
          local == null
              ? onDisk(call, key, mark, Reason.ON_DISK)
              : onRemote(call, key, mark, local);
      if (!(found instanceof Miss miss)) {
        return found;
      }
      if (miss.variant() == null || steps == MOST_VARIANT_STEPS) {
        return soFar.then(new Miss(miss.stale(), miss.replaces()));
      }
      soFar = miss;
      key = miss.variant();
    }
  }

  private LookupResult onDisk(Call call, Key key, long mark, Reason tier) {
    DiskTier diskTier = tiers.diskFor(call);
    if (diskTier == null) {
      return Miss.ABSENT;
    }
    Entry stored = diskTier.disk().get(key);
    if (stored == null) {
      return Miss.ABSENT;
    }
    Entry plain = diskTier.plain(stored);
    Miss tooOld = tooOld(call, plain.header());
    LookupResult found = tooOld != null ? tooOld : restorer.fromEntry(call, mark, plain, tier);
    // A result that leads to variants is in use too: they would be lost with it.
    if (call.purpose != Call.Purpose.EXPLAIN
        && !(found instanceof Miss miss && miss.variant() == null)) {
      diskTier.disk().used(stored);
      recorder.used(call, found instanceof Hit);
    }
    return found;
  }

  private LookupResult onRemote(Call call, Key key, long mark, Miss local) {
    SharedTier shared = tiers.sharedFor(call);
    if (shared == null) {
      return Miss.ABSENT;
    }
    DiskTier diskTier = tiers.diskFor(call);
    long diskMark = diskTier == null ? 0 : diskTier.disk().mark();
    Entry entry = shared.get(key, call.function.name());
    if (entry == null) {
      return Miss.ABSENT;
    }
    Miss tooOld = tooOld(call, entry.header());
    if (tooOld != null) {
      return tooOld;
    }
    // What only leads to a variant need not be fetched again.
    Entry copy =
        diskTier == null || local.variant() == null || local.isUnreadable()
            ? null
            : diskTier.disk().get(key);
    if (copy != null && copy.header().equals(entry.header())) {
      return onDisk(call, key, mark, Reason.ON_DISK);
    }
    if (diskTier != null && diskTier.isWritable() && call.purpose != Call.Purpose.EXPLAIN) {
      try {
        Disk.Outcome outcome = diskTier.copy(entry, diskMark);
        if (outcome != Disk.Outcome.TOO_LARGE) {
          return outcome == Disk.Outcome.STORED
              ? onDisk(call, key, mark, Reason.ON_REMOTE)
              : Miss.ABSENT;
        }
      } catch (IOException e) {
        // Reading it directly tells a full disk, which is no obstacle, from a broken entry.
      }
    }
    return restorer.fromEntry(call, mark, entry, Reason.ON_REMOTE);
  }

  private @Nullable Miss tooOld(Call call, Header header) {
    if (refreshMode != null && refreshMode.replaces(header)) {
      return new Miss(new Verdict(Reason.REFRESHED, "this run is in refresh mode"), true);
    }
    Provenance times = new Provenance(header, DependencyRecord.EMPTY);
    Verdict expired = freshness.expired(times, call.target);
    return expired == null ? null : Miss.outdated(expired, times, call.target);
  }
}
