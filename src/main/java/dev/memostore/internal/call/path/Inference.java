package dev.memostore.internal.call.path;

import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.code.Findings;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.dependency.DependencyRecorder;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.observe.Observation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;

/** Feeds the record of a computation with what its code and its arguments show that it will use. */
public final class Inference {
  /** Reading these tells nothing that a result could rest on. */
  private static final Pattern NO_DATA =
      Pattern.compile("/dev/(null|zero|u?random|std(out|err)|tty)|NUL");

  private Inference() {}

  /**
   * Call this before the user's code runs.
   *
   * @return what cannot be tracked unless a memoized call inside this one answers for it
   */
  @Unobserved
  static List<UntrackedUse> record(Call call, Computation computation) {
    DependencyRecorder recorder = call.key.code().mayHaveEffects() ? computation.recorder() : null;
    if (recorder == null) {
      return List.of();
    }
    Findings findings = call.findings();
    if (computation.observer instanceof Observation observation) {
      observation.takeOver(findings);
    }
    recorder.gatheredBy(DependencyRecord.Source.INFERRED);
    if (findings.makesFiles) {
      recorder.makesFiles();
    }
    List<UntrackedUse> untracked = new ArrayList<>();
    recordFiles(call, findings, recorder, untracked);
    for (Findings.NameFinding name : findings.names) {
      try {
        recorder.read(name.kind(), name.name(), call.function.loader);
      } catch (IOException | SecurityException e) {
        untracked.add(
            new UntrackedUse(
                name.name() + ", which cannot be read (" + Unchecked.describe(e) + ")",
                UntrackedUse.SET_TTL_OR_VERSION));
      }
    }
    List<UntrackedUse> ofInnerCalls = new ArrayList<>();
    findings.doubts.forEach(
        doubt -> (doubt.isInMemoizedMethod() ? ofInnerCalls : untracked).add(doubt.use()));
    if (call.target.answersForUntracked()) {
      untracked.removeIf(UntrackedUse::isAnswerable);
      ofInnerCalls.removeIf(UntrackedUse::isAnswerable);
    }
    untracked.forEach(recorder::add);
    return ofInnerCalls;
  }

  /** The order of the uses is not known, so every read is taken to come before any write. */
  private static void recordFiles(
      Call call, Findings findings, DependencyRecorder recorder, List<UntrackedUse> untracked) {
    List<Findings.FileFinding> files = new ArrayList<>(findings.files);
    files.sort(Comparator.comparing(file -> file.access() == FileAccess.WRITE));
    List<Path> written = new ArrayList<>(call.key.outputs());
    files.stream()
        .filter(file -> file.access() == FileAccess.WRITE)
        .map(Findings.FileFinding::path)
        .distinct()
        .forEach(written::add);
    for (Findings.FileFinding file : files) {
      Path path = file.path();
      try {
        if (file.access() == FileAccess.APPEND) {
          recorder.mayAppendTo(path);
        } else if (!NO_DATA.matcher(path.toString()).matches()) {
          boolean mayHoldOutputs = !written.isEmpty() && Files.isDirectory(path);
          recorder.access(
              path,
              file.access(),
              mayHoldOutputs
                  ? written.stream().filter(output -> Call.isBelow(output, path)).toList()
                  : List.of());
        }
      } catch (IOException | SecurityException e) {
        if (file.certainty() == Findings.Certainty.SURE) {
          untracked.add(
              new UntrackedUse(path + " at " + file.place().get(), String.valueOf(e.getMessage())));
        }
      }
    }
  }
}
