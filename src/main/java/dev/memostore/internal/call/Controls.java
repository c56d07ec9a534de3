package dev.memostore.internal.call;

import dev.memostore.Explanation;
import dev.memostore.MemoException;
import dev.memostore.MemoStats;
import dev.memostore.Reason;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.text.Words;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What can be done to kept results besides calling: explain, remove and count them. */
public final class Controls {
  private final CallPath path;
  private final Tiers tiers;
  private final Lookup lookup;
  private final Explainer explainer;
  private final Ledgers ledgers;
  private final Bookkeeper bookkeeper;
  private final Mode mode;

  /** Set by the program. A run that is only switched to read-only must not fail where it clears. */
  private final boolean refusesRemovals;

  Controls(
      CallPath path,
      Tiers tiers,
      Lookup lookup,
      Explainer explainer,
      Ledgers ledgers,
      Bookkeeper bookkeeper,
      boolean refusesRemovals,
      Mode mode) {
    this.path = path;
    this.tiers = tiers;
    this.lookup = lookup;
    this.explainer = explainer;
    this.ledgers = ledgers;
    this.bookkeeper = bookkeeper;
    this.refusesRemovals = refusesRemovals;
    this.mode = mode;
  }

  public boolean isStored(Target target, @Nullable Object[] args) {
    path.checkOpen();
    return path.memoizes(target, args)
        && lookup.findAgain(path.prepare(target, args, Call.Purpose.EXPLAIN));
  }

  public Explanation explain(Target target, @Nullable Object[] args) {
    path.checkOpen();
    if (!path.memoizes(target, args)) {
      return Verdict.of(Reason.BYPASSED);
    }
    Call call = path.prepare(target, args, Call.Purpose.EXPLAIN);
    if (!lookup.findAgain(call)) {
      return explainer.whyMissed(call);
    }
    Provenance found = Objects.requireNonNull(call.provenance);
    boolean isTooQuick =
        call.tier == Reason.IN_MEMORY
            && tiers.shelf != null
            && !call.function.isSlowEnough(found.computeNanos());
    return new Verdict(
        call.tier,
        "computed at "
            + Instant.ofEpochMilli(found.createdAt())
            + " in "
            + Durations.format(Duration.ofNanos(found.computeNanos()))
            + (isTooQuick ? ", too quick for the disk" : ""));
  }

  public boolean invalidate(Target target, @Nullable Object[] args) {
    checkRemovable("invalidate a result of " + target.function.name());
    return forget(target, args);
  }

  /** Invalidates, in a read-only store too: there, for this run alone. */
  boolean forget(Target target, @Nullable Object[] args) {
    try {
      return mode != Mode.OFF && tiers.remove(path.prepare(target, args, Call.Purpose.USE));
    } catch (IOException e) {
      throw failed("invalidate a result of " + target.function.name(), e);
    }
  }

  /** One function, or all for null. */
  public void clear(@Nullable String function) {
    String action = "clear " + (function == null ? "the store" : function);
    checkRemovable(action);
    try {
      bookkeeper.cleared(function);
      tiers.clear(function);
    } catch (IOException e) {
      throw failed(action, e);
    }
  }

  private void checkRemovable(String action) {
    path.checkOpen();
    if (refusesRemovals) {
      throw new MemoException(
          "Cannot " + action + ": the store is read-only. Open it without readOnly().");
    }
    if ((mode == Mode.OFF || mode == Mode.READ_ONLY) && ledgers.ofStore.shouldWarnOf(mode)) {
      Log.warn(
          "This run is in "
              + Words.of(mode)
              + " mode, so its request to "
              + action
              + ", and any like it, leaves the disk as it is. Clear before the next normal run if that matters.");
    }
  }

  private static MemoException failed(String action, IOException cause) {
    return new MemoException(
        "Cannot "
            + action
            + ": "
            + Unchecked.describe(cause)
            + ". Some results may remain; try again once that is mended.",
        cause);
  }

  public boolean holdsAny(String function) {
    return tiers.usage(function).entries() > 0 || tiers.memory.usage(function).entries() > 0;
  }

  /** Of one function, or of all for null. */
  public MemoStats stats(@Nullable String function) {
    Usage usage = tiers.usage(function);
    Map<String, Long> counts = new HashMap<>();
    for (Ledger ledger : ledgers.named(function)) {
      ledger.counts().forEach((name, count) -> counts.merge(name, count, Long::sum));
    }
    return new Stats(counts, usage.entries(), usage.bytes());
  }
}
