package dev.memostore.internal.dependency;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Gathers the record of one running computation from all sources: what the user declares, what is
 * inferred from the code, what the agent observes, and the records of the calls that it makes. Tell
 * it of a use before that happens. Thread-safe.
 */
public final class DependencyRecorder {
  public static final int MOST_FILES = 100_000;

  /** The kernel's clock for files lags by up to this much. */
  private static final long FILE_CLOCK_LAG_MILLIS = 20;

  private final DependencyProbe probe;
  private final long startedAt = System.currentTimeMillis();
  private final Map<Path, FileUse> files = new LinkedHashMap<>();
  private final Map<String, Dependency> named = new LinkedHashMap<>();
  private final Map<String, UntrackedUse> untracked = new LinkedHashMap<>();
  private final AppendedFiles appended = new AppendedFiles();
  private DependencyRecord.Source source = DependencyRecord.Source.DECLARED;
  private boolean makesFiles;
  private boolean overflowed;

  /** Says that no true record of the computation can be made. */
  public static final class IncompleteException extends Exception {
    private static final long serialVersionUID = 1L;

    /** Whether an input changed. If not, one cannot be checked. */
    public final boolean isChange;

    IncompleteException(String causeAndFix, boolean isChange) {
      super(causeAndFix, null, false, false);
      this.isChange = isChange;
    }
  }

  public DependencyRecorder(DependencyProbe probe) {
    this.probe = probe;
  }

  public synchronized void gatheredBy(DependencyRecord.Source best) {
    source = best.compareTo(source) > 0 ? best : source;
  }

  /** The computation makes files of its own, which it may hand to other calls and then remove. */
  public synchronized void makesFiles() {
    makesFiles = true;
  }

  /** A file or folder that the user says is read. */
  public synchronized void declare(Path path) throws IOException {
    FileUse use = useOf(path);
    judgeAge(use);
    use.access(FileAccess.READ, List.of(), true, probe);
  }

  /**
   * A use that was inferred or observed.
   *
   * @param without the outputs that the digest of a folder leaves out
   * @throws IOException if the path cannot be looked at, and so is not recorded
   */
  public synchronized void access(Path path, FileAccess access, List<Path> without)
      throws IOException {
    if (!probe.files.passesOver(path)) {
      useOf(path).access(access, without, false, probe);
      if (access == FileAccess.APPEND) {
        appended.expect(path);
      }
    }
  }

  /**
   * An append that was inferred. It may never happen, so it has no say in what else is recorded.
   */
  public synchronized void mayAppendTo(Path path) throws IOException {
    if (!probe.files.passesOver(path)) {
      appended.expect(path);
    }
  }

  /** A property, variable or resource. The first value stays. */
  public synchronized void read(Dependency.Kind kind, String name, ClassLoader loader)
      throws IOException {
    if (!named.containsKey(kind.code + name)) {
      named.put(
          kind.code + name,
          Dependency.onName(kind, name, DependencyProbe.ofName(kind, name, loader)));
    }
  }

  public synchronized void add(UntrackedUse use) {
    untracked.putIfAbsent(use.what(), use);
  }

  /** What a call that it made depends on. */
  public synchronized void add(Dependency dependency) {
    if (dependency.path() == null) {
      named.putIfAbsent(dependency.kind().code + dependency.name(), dependency);
      return;
    }
    FileUse use = useOf(dependency.file());
    if (dependency.kind() == Dependency.Kind.OUTPUT) {
      use.existedBefore(dependency::isMissing);
    } else if (!dependency.isMissing()) {
      judgeAge(use);
    }
    use.add(dependency);
  }

  /**
   * A file that was last changed after the start, in a computation that makes files, is its own.
   */
  private void judgeAge(FileUse use) {
    if (makesFiles) {
      use.existedBefore(
          () -> !FileStamp.hasChangedSince(use.path(), startedAt - FILE_CLOCK_LAG_MILLIS));
    }
  }

  private FileUse useOf(Path path) {
    Path absolute = path.toAbsolutePath();
    // After a link, ".." is not the folder that its name suggests.
    Path id = absolute.toString().contains("..") ? absolute : absolute.normalize();
    FileUse use = files.get(id);
    if (use == null) {
      use = new FileUse(path);
      if (files.size() < MOST_FILES) {
        files.put(id, use);
      } else {
        overflowed = true;
      }
    }
    use.alsoCalled(path);
    return use;
  }

  /**
   * The record, once the computation has ended.
   *
   * @param inKey what need not be recorded, because the key has it
   * @param outputs the declared outputs, which it may read as it goes
   */
  public synchronized DependencyRecord conclude(List<Dependency> inKey, List<Path> outputs)
      throws IncompleteException {
    if (overflowed) {
      throw new IncompleteException(
          String.format(
              Locale.ROOT,
              "it uses more than %,d files. Split it into smaller functions, or leave files out with ignoreFiles(...).",
              MOST_FILES),
          false);
    }
    List<Path> written = new ArrayList<>(outputs);
    files.values().stream().filter(FileUse::isMade).forEach(use -> written.add(use.path()));
    Set<Path> keyed = new HashSet<>();
    inKey.forEach(input -> keyed.add(input.file()));
    List<Dependency> all = new ArrayList<>();
    Path current = null;
    try {
      for (FileUse use : files.values()) {
        current = use.path();
        if (!keyed.contains(current) && !PathNames.isWithinAny(current, outputs)) {
          all.addAll(use.conclude(written, probe));
        }
      }
      for (Path output : outputs) {
        current = output;
        all.add(
            Dependency.onPath(
                Dependency.Kind.OUTPUT,
                output,
                List.of(),
                probe.ofPath(Dependency.Kind.OUTPUT, output, List.of())));
      }
    } catch (FileUse.Changed e) {
      throw new IncompleteException(String.valueOf(e.getMessage()), true);
    } catch (IOException e) {
      throw new IncompleteException(current + " cannot be checked: " + e.getMessage(), false);
    }
    all.addAll(named.values());
    return new DependencyRecord(source, List.copyOf(all), warnings(outputs));
  }

  /** What has been gathered, unchecked, for the caller of a computation that has no record. */
  public synchronized DependencyRecord soFar() {
    List<Dependency> all = new ArrayList<>(named.values());
    files.values().forEach(use -> use.addSoFarTo(all));
    return new DependencyRecord(source, all, warnings(List.of()));
  }

  private List<UntrackedUse> warnings(List<Path> outputs) {
    Stream<Path> written = files.values().stream().filter(FileUse::isWritten).map(FileUse::path);
    appended.warnings(Stream.concat(outputs.stream(), written)).forEach(this::add);
    return List.copyOf(untracked.values());
  }
}
