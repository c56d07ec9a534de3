package dev.memostore.internal.call.report;

import dev.memostore.MemoEvent;
import dev.memostore.Reason;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.function.CallTimer;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Verdict;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.text.Words;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** Tells the counters, the listeners and the log what happened to each call. */
public final class CallReporter {
  private static final Set<Reason> WORTH_A_WARNING =
      EnumSet.of(
          Reason.NOT_STORABLE,
          Reason.TOO_LARGE,
          Reason.KEY_CHANGED,
          Reason.CODE_UNTRACKED,
          Reason.STORE_FAULT);

  private static final int MOST_STORE_WARNINGS = 20;
  private static final int MOST_PLACES = 5;
  private static final String HOW_TO_SET_TTL =
      " To set a ttl, write store.named(\"x\").ttl(Duration.ofHours(6)).call(...) or @Memoize(ttl = \"6h\").";

  private final List<Consumer<? super MemoEvent>> listeners;
  private final boolean hasListeners;
  private final FunctionActivity ofStore;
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

  public CallReporter(List<Consumer<? super MemoEvent>> listeners, FunctionActivity ofStore) {
    this.listeners = List.copyOf(listeners);
    this.hasListeners = !listeners.isEmpty();
    this.ofStore = ofStore;
  }

  public void hit(FunctionActivity activity, Reason tier, long computeNanos) {
    if (tier == Reason.IN_MEMORY) {
      activity.memoryHits.add(computeNanos / 1_000);
    } else {
      (tier == Reason.ON_DISK ? activity.diskHits : activity.remoteHits).increment();
      activity.savedMicros.add(computeNanos / 1_000);
      activity.costs.timeAgain();
    }
    if (hasListeners) {
      tell(MemoEvent.Kind.HIT, activity, Verdict.of(tier), computeNanos);
    }
  }

  /** Takes the cost of a hit that has been reported off the time that it saved. */
  public void charge(FunctionActivity activity, CallTimer hit, long computeNanos) {
    hit.endAsHit(computeNanos);
    CostlyHits.check(activity, hit, computeNanos);
  }

  /** The reason is worked out only if someone listens. */
  public void miss(FunctionActivity activity, Supplier<Verdict> why) {
    activity.misses.increment();
    if (isHeard()) {
      tell(MemoEvent.Kind.MISS, activity, why.get(), 0);
    }
  }

  public void stored(FunctionActivity activity, Reason tier, long computeNanos) {
    activity.writes.increment();
    if (isHeard()) {
      tell(MemoEvent.Kind.STORED, activity, Verdict.of(tier), computeNanos);
    }
  }

  public void skipped(MemoFunction function, Verdict why, long computeNanos) {
    FunctionActivity activity = function.activity;
    activity.countSkip(why.reason(), computeNanos);
    if (why.reason() == Reason.STORE_FAULT) {
      activity.faults.increment();
    }
    if (WORTH_A_WARNING.contains(why.reason()) && activity.shouldWarnOf(causeOf(function, why))) {
      warnOnce(
          activity, why, "The result of " + activity.name + " was not stored: " + why.detail());
    }
    if (isHeard()) {
      tell(MemoEvent.Kind.SKIPPED, activity, why, computeNanos);
    }
  }

  /**
   * What makes two warnings the same. The lambdas of one method share a name, but not a revision. A
   * detail may name another file or element at each call, so only its last sentence counts: the
   * fix.
   */
  private static Object causeOf(MemoFunction function, Verdict why) {
    if (why.reason() != Reason.NOT_STORABLE && why.reason() != Reason.KEY_CHANGED) {
      return why.reason();
    }
    int fix = why.detail().lastIndexOf(". ");
    return List.of(why.reason(), function.revision(), fix < 0 ? "" : why.detail().substring(fix));
  }

  public void mismatch(MemoFunction function, String detail, long computeNanos) {
    FunctionActivity activity = function.activity;
    activity.mismatches.increment();
    warnOnce(
        activity,
        List.of(Reason.AUDITED, function.revision()),
        "The audit of "
            + activity.name
            + " failed: "
            + detail
            + ". The function is not pure, or has an"
            + " input that is not in its key. Pass that input as an argument, or declare it with MemoStore.dependsOn.");
    tell(MemoEvent.Kind.MISMATCH, activity, new Verdict(Reason.AUDITED, detail), computeNanos);
  }

  public void unreadable(FunctionActivity activity, String detail) {
    activity.faults.increment();
    warnOnce(
        activity,
        Reason.UNREADABLE,
        "A stored result of "
            + activity.name
            + " cannot be read, and is computed again: "
            + detail);
  }

  public void storeFault(String problemAndFix) {
    ofStore.faults.increment();
    // Numbers are left out, so that one cause at many offsets or files is one warning.
    if (storeWarnings.get() < MOST_STORE_WARNINGS
        && warnOnce(
            ofStore, problemAndFix.replaceAll("[0-9a-f]*[0-9][0-9a-f]*", ""), problemAndFix)) {
      storeWarnings.incrementAndGet();
    }
  }

  boolean warnOnce(FunctionActivity activity, Object cause, String message) {
    boolean first = activity.shouldWarnOf(cause);
    if (first) {
      Log.warn(message);
    }
    return first;
  }

  private boolean isHeard() {
    return hasListeners || Log.debugging();
  }

  private void tell(
      MemoEvent.Kind kind, FunctionActivity activity, Verdict verdict, long computeNanos) {
    Event event = new Event(kind, activity.name, verdict, Duration.ofNanos(computeNanos));
    if (Log.debugging()) {
      Log.debug(event.toString());
    }
    for (Consumer<? super MemoEvent> listener : listeners) {
      try {
        listener.accept(event);
      } catch (Throwable thrown) {
        warnOnce(
            activity,
            listener,
            "A listener threw "
                + thrown
                + " at an event of "
                + activity.name
                + ". It was ignored.");
      }
    }
  }

  /**
   * One warning for a function, however many places and calls. Nothing if the user has answered.
   */
  public void untracked(Target target, List<UntrackedUse> uses) {
    if (uses.isEmpty()) {
      return;
    }
    FunctionActivity activity = target.function.activity;
    // A place that a call inside it has told of is no news.
    List<UntrackedUse> news =
        uses.stream()
            .filter(use -> !(use.isAnswerable() && target.answersForUntracked()))
            .filter(use -> !use.isAppend() && ofStore.shouldWarnOf(use.what()))
            .toList();
    if (!news.isEmpty()) {
      String problemAndFix = sentences(news, "");
      Log.warn(
          "A kept result of "
              + activity.name
              + " may be out of date, because it uses what cannot be tracked: "
              + problemAndFix
              + (problemAndFix.contains(" a ttl") ? HOW_TO_SET_TTL : ""));
    }
  }

  /** One warning for a function, even if each of its calls appends to another file. */
  public void appends(MemoFunction function, DependencyRecord record) {
    if (record.untracked().isEmpty()) {
      return;
    }
    List<UntrackedUse> appends = record.appends();
    if (!appends.isEmpty()
        && function.activity.shouldWarnOf(List.of("appends", function.revision()))) {
      List<UntrackedUse> news =
          appends.stream().filter(use -> ofStore.shouldWarnOf(use.what())).toList();
      if (!news.isEmpty()) {
        Log.warn(
            "A kept result of "
                + function.name()
                + " does not include "
                + sentences(news, ", so a hit adds nothing there"));
      }
    }
  }

  private static String sentences(List<UntrackedUse> uses, String consequence) {
    return Words.list(uses.stream().map(UntrackedUse::what).toList(), MOST_PLACES)
        + consequence
        + ". "
        + uses.stream().map(UntrackedUse::fix).distinct().collect(Collectors.joining(" "));
  }
}
