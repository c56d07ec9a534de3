package dev.memostore.internal.call;

import dev.memostore.internal.code.Reach;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.Context;
import dev.memostore.internal.shelf.History;
import dev.memostore.internal.shelf.Notes;
import dev.memostore.internal.shelf.Revision;
import dev.memostore.internal.shelf.Skip;
import dev.memostore.internal.shelf.Totals;
import java.time.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Saves what later runs and the command line need to know of this one: totals, the code that was
 * used, and recent skips. The disk says when to write, so that a hit costs no write.
 */
final class Bookkeeper {

  private final Ledgers ledgers;
  private final Totals totals;
  private final History history;
  private final Clock clock;
  private final long openedAt;

  private final Map<String, Use> uses = new ConcurrentHashMap<>();
  private final Map<String, Map<String, Long>> saved = new HashMap<>();

  /** A function in one context. */
  private static final class Use {
    final MemoFunction function;
    final CallKey key;

    /** The function's {@code clearedAt} when this was last recorded: a clear erases the record. */
    volatile long recordedAt = -1;

    Use(MemoFunction function, CallKey key) {
      this.function = function;
      this.key = key;
    }
  }

  Bookkeeper(Ledgers ledgers, Notes notes, Clock clock) {
    this.ledgers = ledgers;
    this.totals = new Totals(notes);
    this.history = new History(notes);
    this.clock = clock;
    this.openedAt = clock.millis();
  }

  /** A stored result was read. */
  void used(Call call) {
    if (!call.key.context().equals(call.function.noted)) {
      useOf(call);
      call.function.noted = call.key.context();
    }
  }

  /** A result was written. Its code is recorded at once, since the run may be killed. */
  void stored(Call call) {
    Use use = useOf(call);
    if (use.recordedAt != call.function.ledger.clearedAt) {
      record(use);
    }
    recordInputs(call);
  }

  /** So that a later miss can name the file that changed. */
  void recordInputs(Call call) {
    if (!call.key.inputs().isEmpty()) {
      history.recordInputs(call.function.name(), call.key.call(), call.key.inputs());
    }
  }

  boolean isInUse(String function, Revision revision) {
    return uses.containsKey(idOf(function, revision.id(), revision.context()));
  }

  private Use useOf(Call call) {
    MemoFunction function = call.function;
    return uses.computeIfAbsent(
        idOf(function.name(), function.revision(), call.key.context()),
        id -> new Use(function, call.key));
  }

  private static String idOf(String function, long revision, Context context) {
    return revision
        + " "
        + context.code().high()
        + " "
        + context.settings().high()
        + " "
        + function;
  }

  private void record(Use use) {
    MemoFunction function = use.function;
    long now = clock.millis();
    use.recordedAt = function.ledger.clearedAt;
    Revision revision =
        new Revision(
            function.signature.identity(),
            function.revision(),
            use.key.context(),
            now,
            now,
            openedAt);
    Reach reach = use.key.reach();
    history.record(
        function.name(), revision, () -> reach == null ? new TreeMap<>() : reach.parts());
  }

  /** The totals start again from here, for one function or, for null, all. */
  synchronized void cleared(@Nullable String function) {
    for (Ledger ledger : ledgers.named(function)) {
      saved.put(ledger.name, ledger.counts());
    }
  }

  synchronized void save() {
    Set<Ledger> active = new HashSet<>();
    for (Ledger ledger : ledgers.named(null)) {
      if (ledger != ledgers.ofStore && saveCounts(ledger)) {
        active.add(ledger);
      }
    }
    for (Use use : uses.values()) {
      if (active.contains(use.function.ledger)) {
        record(use);
      }
    }
  }

  /** Returns whether the function was called since the last time. */
  private boolean saveCounts(Ledger ledger) {
    Map<String, Long> counts = ledger.counts();
    Map<String, Long> news = new HashMap<>(counts);
    saved
        .getOrDefault(ledger.name, Map.of())
        .forEach((name, count) -> news.merge(name, -count, Long::sum));
    news.values().removeIf(count -> count == 0);
    if (news.isEmpty() || !totals.add(ledger.name, news)) {
      return false;
    }
    saved.put(ledger.name, counts);
    List<Skip> skips = news.containsKey(Stats.MISSES) ? ledger.recentSkips() : List.of();
    if (!skips.isEmpty()) {
      history.recordSkips(ledger.name, skips);
    }
    return true;
  }

  Predicate<Header> superseded() {
    return history.superseded();
  }
}
