package dev.memostore.cli;

import dev.memostore.Reason;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.function.StatsSnapshot;
import dev.memostore.internal.storage.LastRun;
import dev.memostore.internal.text.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * What the report says of one function.
 *
 * @param slowest the results that the last run took longest to compute
 */
record FunctionReport(
    String name, Usage usage, StatsSnapshot allRuns, LastRun lastRun, List<Result> slowest) {
  private static final int MOST_RESULTS = 3;

  record Result(String key, String arguments, Duration time) {}

  /** Misses of one cause. The time is null where it was not measured. */
  record Misses(String reason, String detail, long count, @Nullable Duration time) {}

  /** Of every function, in the order of the time that its last run spent on it. */
  static List<FunctionReport> allOf(OpenedStore store) {
    Map<String, LastRun> runs = new TreeMap<>();
    store.functions().forEach(name -> runs.put(name, LastRun.read(store.notes, name)));
    Map<String, List<Entry>> slowest = slowestIn(store, runs);
    Map<String, Usage> usage = store.inventory.usage();
    Map<String, Map<String, Long>> totals = store.totals.byFunction();
    List<FunctionReport> all = new ArrayList<>();
    runs.forEach(
        (name, run) ->
            all.add(
                new FunctionReport(
                    name,
                    usage.getOrDefault(name, Usage.NONE),
                    new StatsSnapshot(totals.getOrDefault(name, Map.of()), 0, 0),
                    run,
                    slowest.getOrDefault(name, List.of()).stream()
                        .map(entry -> resultOf(entry, store))
                        .toList())));
    all.sort(Comparator.comparing(FunctionReport::timeSpent).reversed());
    return all;
  }

  private static Map<String, List<Entry>> slowestIn(OpenedStore store, Map<String, LastRun> runs) {
    Map<String, List<Entry>> slowest = new HashMap<>();
    store.inventory.forEach(
        entry -> {
          Header header = entry.header();
          LastRun run = runs.getOrDefault(header.function(), LastRun.UNKNOWN);
          if (!run.causes().isEmpty()
              && header.createdAt() >= run.startedAt()
              && header.createdAt() <= run.savedAt()) {
            List<Entry> few = slowest.computeIfAbsent(header.function(), name -> new ArrayList<>());
            few.add(entry);
            few.sort(Comparator.comparingLong(one -> -one.header().computeNanos()));
            few.subList(Math.min(few.size(), MOST_RESULTS), few.size()).clear();
          }
        });
    return slowest;
  }

  private static Result resultOf(Entry entry, OpenedStore store) {
    Header header = entry.header();
    return new Result(
        header.key().toString().substring(0, 12),
        store.prefix(entry).preview(),
        Duration.ofNanos(header.computeNanos()));
  }

  StatsSnapshot last() {
    return new StatsSnapshot(lastRun.counts(), 0, 0);
  }

  Duration timeSpent() {
    return last().timeComputed().plus(last().timeInStore());
  }

  /** All misses of the last run, the dearest cause first. */
  List<Misses> misses() {
    StatsSnapshot last = last();
    List<Misses> all = new ArrayList<>();
    Duration timeLeft = last.timeComputed();
    for (LastRun.Cause cause : lastRun.causes()) {
      all.add(
          new Misses(
              Words.of(cause.reason()),
              cause.detail(),
              cause.misses(),
              Duration.ofNanos(cause.nanos())));
      timeLeft = timeLeft.minusNanos(cause.nanos());
    }
    if (last.tooQuick() > 0) {
      // The steps of a recursion are in each other's time.
      Duration time =
          Collections.min(
              List.of(last.tooQuickTime(), timeLeft.isNegative() ? Duration.ZERO : timeLeft));
      all.add(new Misses("too quick to store", "", last.tooQuick(), time));
    }
    all.sort(
        Comparator.comparing((Misses misses) -> Objects.requireNonNull(misses.time())).reversed());
    all.add(new Misses("bypassed", "", last.skips().getOrDefault(Reason.BYPASSED, 0L), null));
    all.add(
        new Misses(
            "not examined", "", last.misses() - all.stream().mapToLong(Misses::count).sum(), null));
    all.removeIf(misses -> misses.count() <= 0);
    return all;
  }
}
