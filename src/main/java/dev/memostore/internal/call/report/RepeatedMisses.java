package dev.memostore.internal.call.report;

import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.key.KeyParts;
import dev.memostore.internal.key.KeyParts.Origin;
import dev.memostore.internal.key.KeyParts.Part;
import dev.memostore.internal.key.RunValues;
import dev.memostore.internal.storage.MissStreak;
import dev.memostore.internal.storage.Notes;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.text.Words;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Warns once of a function that misses run after run for one cause. It compares the first result
 * that each run stores with that of the run before.
 */
public final class RepeatedMisses {
  /** For a time or a UUID, which no run will have again. */
  private static final int RUNS_IF_CERTAIN = 3;

  /** For a value that somebody may be changing on purpose. */
  private static final int RUNS_IF_IN_DOUBT = 5;

  private static final int MOST_PARTS = 200;
  private static final int MOST_NAMED = 3;
  private static final int MOST_FILES = 20_000;

  private static final String CALL = "call";
  private static final String CALL_BUT_FOR_RUN_VALUES = "rest of call";
  private static final String CODE = "code";

  private final Notes notes;
  private final FileDigests files;
  private final FunctionActivity ofStore;

  /** By the clock that dates files, which need not be the store's. */
  private final long openedAt = System.currentTimeMillis();

  // By revision, since unnamed lambdas of one method share a name.
  private final Set<Long> examined = ConcurrentHashMap.newKeySet();
  private final Map<Long, String> reused = new ConcurrentHashMap<>();

  public RepeatedMisses(Notes notes, FileDigests files, FunctionActivity ofStore) {
    this.notes = notes;
    this.files = files;
    this.ofStore = ofStore;
  }

  void hit(MemoFunction function) {
    if (!reused.containsKey(function.revision())) {
      reused.put(function.revision(), function.name());
    }
  }

  /** Ends the streaks of the functions that have hit. */
  void save() {
    reused.forEach(
        (revision, function) -> {
          MissStreak streak = MissStreak.read(notes, revision);
          if (streak.runs() > 0) {
            streak.ended().save(notes, function, revision);
          }
        });
  }

  void stored(Call call, DependencyRecord record) {
    long revision = call.function.revision();
    if (examined.add(revision) && !reused.containsKey(revision)) {
      try {
        extend(MissStreak.read(notes, revision), call, record)
            .save(notes, call.function.name(), revision);
      } catch (RuntimeException | LinkageError e) {
        // Another thread may be changing the state. Advice is not worth a failure.
        Log.debug("Cannot compare " + call.function.name() + " with its last run: " + e);
      }
    }
  }

  private MissStreak extend(MissStreak before, Call call, DependencyRecord record) {
    List<Dependency> dependencies = new ArrayList<>(Call.inputsOf(call.key));
    dependencies.addAll(record.dependencies());
    dependencies.removeIf(dependency -> dependency.kind() == Dependency.Kind.OUTPUT);
    List<Part> parts = new ArrayList<>(KeyParts.settingsOf(call.key, call.function.signature));
    if (parts.size() + dependencies.size() > MOST_PARTS) {
      return before.ended();
    }
    dependencies.forEach(dependency -> parts.add(partOf(dependency)));

    SortedMap<String, Long> hashes = new TreeMap<>();
    hashes.put(CODE, call.key.context().code().high());
    hashes.put(CALL, call.key.call().high());
    boolean isSameCall = before.runs() > 0 && isSame(CALL, before, hashes);
    if (before.runs() > 0 && !isSameCall) {
      KeyParts.State state = KeyParts.stateOf(call.key, call.target.subject, call.args, files);
      parts.addAll(state.ofThisRun());
      hashes.put(CALL_BUT_FOR_RUN_VALUES, state.rest());
      // A first run does not pay for taking its call apart, so it gets the benefit of the doubt.
      isSameCall =
          !state.ofThisRun().isEmpty()
              && (before.runs() == 1 || isSame(CALL_BUT_FOR_RUN_VALUES, before, hashes));
    }
    parts.forEach(part -> hashes.put(part.name(), part.hash()));
    List<Part> changed =
        parts.stream()
            .filter(part -> !isSame(part.name(), before, hashes))
            .distinct()
            .sorted(Comparator.comparing(Part::name))
            .toList();
    String cause =
        isSameCall && isSame(CODE, before, hashes)
            ? Words.list(changed.stream().map(Part::name).toList(), MOST_NAMED)
            : "";
    int runs =
        before.runs() == 0
            ? 1
            : !cause.isEmpty() && cause.equals(before.cause()) ? before.runs() + 1 : 2;
    String advice =
        cause.isEmpty() || cause.equals(before.told())
            ? null
            : adviceOn(changed, dependencies, runs);
    // The callers of a function miss with it.
    if (advice != null && ofStore.shouldWarnOf(List.of(RepeatedMisses.class, cause))) {
      Log.warn(
          call.function.name()
              + " has missed in "
              + runs
              + " runs in a row, because "
              + cause
              + (changed.size() == 1 ? " is" : " are")
              + " different each time. "
              + advice);
    }
    return new MissStreak(runs, cause, advice == null ? before.told() : cause, hashes);
  }

  private static boolean isSame(String name, MissStreak before, Map<String, Long> now) {
    return Objects.equals(before.parts().get(name), now.get(name));
  }

  private static Part partOf(Dependency dependency) {
    String value =
        switch (dependency.kind()) {
          case PROPERTY -> System.getProperty(dependency.name());
          case VARIABLE -> System.getenv(dependency.name());
          default -> null;
        };
    return new Part(
        dependency.phrase(),
        dependency.digest().high(),
        RunValues.isOfThisRun(value) ? Origin.THIS_RUN : Origin.UNKNOWN,
        "If the result does not depend on it, read it outside the function.");
  }

  /** Null if it is too early to speak, or the changes look deliberate. */
  private @Nullable String adviceOn(List<Part> changed, List<Dependency> dependencies, int runs) {
    if (runs >= RUNS_IF_CERTAIN
        && changed.stream().allMatch(part -> part.origin() == Origin.THIS_RUN)) {
      return changed.stream()
          .map(Part::fix)
          .max(Comparator.comparingInt(String::length))
          .orElseThrow();
    }
    Part only = changed.get(0);
    if (runs < RUNS_IF_IN_DOUBT || changed.size() > 1 || only.origin() == Origin.COMMAND_LINE) {
      return null;
    }
    for (Dependency dependency : dependencies) {
      if (dependency.path() != null && dependency.phrase().equals(only.name())) {
        return adviceOn(dependency.file());
      }
    }
    return only.fix();
  }

  /** What is edited between runs is an input, and only what the run itself writes is a mistake. */
  private @Nullable String adviceOn(Path path) {
    Path file = writtenInThisRun(path);
    if (file == null) {
      return null;
    }
    return file
        + " was written during this run. "
        + (file.equals(path)
            ? "Leave out of it what differs from run to run, such as a time."
            : "Write it elsewhere or, if the result does not depend on it, name it in ignoreFiles(...). That leaves it untracked: after a change, the old result is returned.");
  }

  private @Nullable Path writtenInThisRun(Path path) {
    try (Stream<Path> all = Files.walk(path)) {
      for (Path file : all.limit(MOST_FILES).toList()) {
        if (Files.isRegularFile(file)
            && Files.getLastModifiedTime(file).toMillis() > openedAt
            && !files.passesOver(file)) {
          return file;
        }
      }
      return null;
    } catch (IOException | UncheckedIOException e) {
      return null;
    }
  }
}
