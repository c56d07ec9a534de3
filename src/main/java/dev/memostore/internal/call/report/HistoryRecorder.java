package dev.memostore.internal.call.report;

import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.KeyContext;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.StatsSnapshot;
import dev.memostore.internal.function.StoreActivity;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.KeyParts;
import dev.memostore.internal.storage.FolderHistory;
import dev.memostore.internal.storage.FunctionHistory;
import dev.memostore.internal.storage.LastRun;
import dev.memostore.internal.storage.Notes;
import dev.memostore.internal.storage.Revision;
import dev.memostore.internal.storage.SavedTotals;
import dev.memostore.internal.storage.SkippedCall;
import java.time.Clock;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Saves what later runs and the command line need to know of this one: totals, the code that was
 * used, and recent skips. The disk says when to write, so that a hit costs no write.
 */
public final class HistoryRecorder {

  private final StoreActivity activities;
  private final Notes notes;
  private final SavedTotals totals;
  private final FunctionHistory history;
  private final FolderHistory folders;
  private final RepeatedMisses repeats;
  private final SharedOutputFolders outputFolders;
  private final Clock clock;
  private final long openedAt;

  private final Map<String, Use> uses = new ConcurrentHashMap<>();
  private final Map<String, Map<String, Long>> saved = new HashMap<>();
  private final Map<String, Map<String, Long>> whenCleared = new HashMap<>();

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

  public HistoryRecorder(
      StoreActivity activities,
      Notes notes,
      FolderHistory folders,
      RepeatedMisses repeats,
      Clock clock) {
    this.repeats = repeats;
    this.folders = folders;
    this.outputFolders = new SharedOutputFolders(folders, activities.ofStore);
    this.activities = activities;
    this.notes = notes;
    this.totals = new SavedTotals(notes);
    this.history = new FunctionHistory(notes);
    this.clock = clock;
    this.openedAt = clock.millis();
  }

  /** A stored result was read: as a hit, or for the record that leads to a variant. */
  public void used(Call call, boolean isHit) {
    if (isHit) {
      repeats.hit(call.function);
    }
    if (!call.key.context().equals(call.function.noted)) {
      useOf(call);
      call.function.noted = call.key.context();
    }
  }

  /** A result was written. Its code is recorded at once, since the run may be killed. */
  public void stored(Call call, DependencyRecord record) {
    Use use = useOf(call);
    if (use.recordedAt != call.function.activity.clearedAt) {
      record(use);
      history.recordSettings(
          call.function.name(), call.key.context(), () -> KeyParts.hashesOfSettings(call.key));
    }
    recordInputs(call, record);
    repeats.stored(call, record);
    outputFolders.stored(call);
  }

  /** So that a later miss can name the file that changed. */
  public void recordInputs(Call call, DependencyRecord record) {
    String function = call.function.name();
    if (!call.key.inputs().isEmpty()) {
      history.recordInputs(function, call.key.call(), call.key.inputs());
      Call.inputsOf(call.key).forEach(input -> folders.record(function, input));
    }
    for (Dependency dependency : record.dependencies()) {
      folders.record(function, dependency);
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

  private static String idOf(String function, long revision, KeyContext context) {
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
    use.recordedAt = function.activity.clearedAt;
    Revision revision =
        new Revision(
            function.signature.identity(),
            function.revision(),
            use.key.context(),
            now,
            now,
            openedAt);
    ReachableCode reach = use.key.reach();
    history.record(
        function.name(), revision, () -> reach == null ? new TreeMap<>() : reach.parts());
  }

  /** The totals start again from here, for one function or, for null, all. */
  public synchronized void cleared(@Nullable String function) {
    for (FunctionActivity activity : activities.named(function)) {
      Map<String, Long> counts = activity.counts();
      saved.put(activity.name, counts);
      whenCleared.put(activity.name, counts);
      activity.missCauses.clear();
    }
  }

  public synchronized void save() {
    repeats.save();
    Set<FunctionActivity> active = new HashSet<>();
    for (FunctionActivity activity : activities.named(null)) {
      if (activity != activities.ofStore && saveCounts(activity)) {
        active.add(activity);
      }
    }
    for (Use use : uses.values()) {
      if (active.contains(use.function.activity)) {
        record(use);
      }
    }
  }

  /** Returns whether the function was called since the last time. */
  private boolean saveCounts(FunctionActivity activity) {
    Map<String, Long> counts = activity.counts();
    Map<String, Long> news = minus(counts, saved.get(activity.name));
    if (news.isEmpty() || !totals.add(activity.name, news)) {
      return false;
    }
    saved.put(activity.name, counts);
    SortedMap<String, Long> ofRun = minus(counts, whenCleared.get(activity.name));
    StatsSnapshot run = new StatsSnapshot(ofRun, 0, 0);
    // Evicting a function's results is no run of it.
    if (run.hits() + run.misses() > 0) {
      new LastRun(openedAt, clock.millis(), ofRun, activity.missCauses.all())
          .save(notes, activity.name);
    }
    List<SkippedCall> skips =
        news.containsKey(StatsSnapshot.MISSES) ? activity.recentSkips() : List.of();
    if (!skips.isEmpty()) {
      history.recordSkips(activity.name, skips);
    }
    return true;
  }

  private static SortedMap<String, Long> minus(
      Map<String, Long> counts, @Nullable Map<String, Long> earlier) {
    SortedMap<String, Long> rest = new TreeMap<>(counts);
    if (earlier != null) {
      earlier.forEach((name, count) -> rest.merge(name, -count, Long::sum));
    }
    rest.values().removeIf(count -> count == 0);
    return rest;
  }

  public Predicate<Header> superseded() {
    return history.superseded();
  }
}
