package dev.memostore.internal.call;

import dev.memostore.MemoEvent;
import dev.memostore.Reason;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.text.Words;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Tells the counters, the listeners and the log what happened to each call. */
final class Reporter {
  private static final Set<Reason> WORTH_A_WARNING =
      EnumSet.of(
          Reason.NOT_STORABLE,
          Reason.TOO_LARGE,
          Reason.KEY_CHANGED,
          Reason.CODE_UNTRACKED,
          Reason.STORE_FAULT);

  private static final int MOST_STORE_WARNINGS = 20;

  private final List<Consumer<? super MemoEvent>> listeners;
  private final boolean hasListeners;
  private final Ledger ofStore;
  private final AtomicInteger storeWarnings = new AtomicInteger();

  private record Event(Kind kind, String function, Verdict verdict, Duration computeTime)
      implements MemoEvent {
    @Override
    public Reason reason() {
      return verdict.reason();
    }

    @Override
    public String detail() {
      return verdict.detail();
    }

    @Override
    public String toString() {
      return function + ": " + Words.of(kind) + ", " + verdict.phrase();
    }
  }

  Reporter(List<Consumer<? super MemoEvent>> listeners, Ledger ofStore) {
    this.listeners = List.copyOf(listeners);
    this.hasListeners = !listeners.isEmpty();
    this.ofStore = ofStore;
  }

  void hit(Call call) {
    hit(call.function.ledger, call.tier, Objects.requireNonNull(call.provenance).computeNanos());
  }

  void hit(Ledger ledger, Reason tier, long computeNanos) {
    if (tier == Reason.IN_MEMORY) {
      ledger.memoryHits.add(computeNanos / 1_000);
    } else {
      (tier == Reason.ON_DISK ? ledger.diskHits : ledger.remoteHits).increment();
      ledger.savedMicros.add(computeNanos / 1_000);
    }
    if (hasListeners) {
      tell(MemoEvent.Kind.HIT, ledger, Verdict.of(tier), computeNanos);
    }
  }

  /** The reason is worked out only if someone listens. */
  void miss(Ledger ledger, Supplier<Verdict> why) {
    ledger.misses.increment();
    if (isHeard()) {
      tell(MemoEvent.Kind.MISS, ledger, why.get(), 0);
    }
  }

  void stored(Ledger ledger, Reason tier, long computeNanos) {
    ledger.writes.increment();
    if (isHeard()) {
      tell(MemoEvent.Kind.STORED, ledger, Verdict.of(tier), computeNanos);
    }
  }

  void skipped(Ledger ledger, Verdict why, long computeNanos) {
    ledger.countSkip(why.reason(), computeNanos);
    if (why.reason() == Reason.STORE_FAULT) {
      ledger.faults.increment();
    }
    if (WORTH_A_WARNING.contains(why.reason())) {
      warnOnce(
          ledger,
          why.reason(),
          "The result of " + ledger.name + " was not stored: " + why.detail());
    }
    if (isHeard()) {
      tell(MemoEvent.Kind.SKIPPED, ledger, why, computeNanos);
    }
  }

  void mismatch(Ledger ledger, String detail, long computeNanos) {
    ledger.mismatches.increment();
    warnOnce(
        ledger,
        Reason.AUDITED,
        "The audit of "
            + ledger.name
            + " failed: "
            + detail
            + ". The function is not pure, or has an"
            + " input that is not in its key. Pass that input as an argument, or declare it with MemoStore.dependsOn.");
    tell(MemoEvent.Kind.MISMATCH, ledger, new Verdict(Reason.AUDITED, detail), computeNanos);
  }

  void unreadable(Ledger ledger, String detail) {
    ledger.faults.increment();
    warnOnce(
        ledger,
        Reason.UNREADABLE,
        "A stored result of " + ledger.name + " cannot be read, and is computed again: " + detail);
  }

  void storeFault(String problemAndFix) {
    ofStore.faults.increment();
    // Numbers are left out, so that one cause at many offsets or files is one warning.
    if (storeWarnings.get() < MOST_STORE_WARNINGS
        && warnOnce(
            ofStore, problemAndFix.replaceAll("[0-9a-f]*[0-9][0-9a-f]*", ""), problemAndFix)) {
      storeWarnings.incrementAndGet();
    }
  }

  boolean warnOnce(Ledger ledger, Object cause, String message) {
    boolean first = ledger.shouldWarnOf(cause);
    if (first) {
      Log.warn(message);
    }
    return first;
  }

  private boolean isHeard() {
    return hasListeners || Log.debugging();
  }

  private void tell(MemoEvent.Kind kind, Ledger ledger, Verdict verdict, long computeNanos) {
    Event event = new Event(kind, ledger.name, verdict, Duration.ofNanos(computeNanos));
    if (Log.debugging()) {
      Log.debug(event.toString());
    }
    for (Consumer<? super MemoEvent> listener : listeners) {
      try {
        listener.accept(event);
      } catch (Throwable thrown) {
        warnOnce(
            ledger,
            listener,
            "A listener threw " + thrown + " at an event of " + ledger.name + ". It was ignored.");
      }
    }
  }
}
