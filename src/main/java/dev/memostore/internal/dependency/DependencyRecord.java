package dev.memostore.internal.dependency;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * What a computation used beyond its key. It is stored with the result, checked on every hit, and
 * inherited by callers.
 *
 * @param source how thoroughly it was gathered
 */
public record DependencyRecord(
    Source source, List<Dependency> dependencies, List<UntrackedUse> untracked) {
  /** Each covers those before it. */
  public enum Source {
    /** Only what the user declared: the code reaches no I/O, or the first release stored it. */
    DECLARED,
    INFERRED,
    OBSERVED
  }

  public static final DependencyRecord EMPTY =
      new DependencyRecord(Source.DECLARED, List.of(), List.of());

  /** Whether a hit has nothing to check, and nothing to pass on to its caller. */
  public boolean isEmpty() {
    return dependencies.isEmpty() && untracked.isEmpty();
  }

  public List<Dependency> inputs() {
    return dependencies.stream().filter(one -> one.kind() != Dependency.Kind.OUTPUT).toList();
  }

  public List<Dependency> outputs() {
    return dependencies.stream().filter(one -> one.kind() == Dependency.Kind.OUTPUT).toList();
  }

  public DependencyRecord withUntracked(List<UntrackedUse> uses) {
    return new DependencyRecord(source, dependencies, uses);
  }

  /** What is left to warn of once the function has a ttl or a version. */
  public DependencyRecord answered() {
    return withUntracked(untracked.stream().filter(use -> !use.isAnswerable()).toList());
  }

  public List<UntrackedUse> appends() {
    return untracked.stream().filter(UntrackedUse::isAppend).toList();
  }

  /**
   * The record for a run in another working directory. An absolute path may have been written out,
   * or made from the working directory, and nothing tells which. So it must hold both where it was
   * and where it would be now.
   */
  public DependencyRecord movedFrom(Path formerDirectory) {
    Path from = formerDirectory;
    Path to = Path.of("").toAbsolutePath();
    if (from.equals(to)) {
      return this;
    }
    // From /a/old/module to /b/new/module, what has moved is all of /a/old.
    while (from.getNameCount() > 1
        && to.getNameCount() > 1
        && Objects.equals(from.getFileName(), to.getFileName())) {
      from = Objects.requireNonNull(from.getParent());
      to = Objects.requireNonNull(to.getParent());
    }
    List<Dependency> both = new ArrayList<>(dependencies);
    for (Dependency one : dependencies) {
      if (one.path() != null && one.file().startsWith(from)) {
        List<Path> without = new ArrayList<>();
        for (Path output : one.without()) {
          without.add(moved(output, from, to));
        }
        both.add(Dependency.onPath(one.kind(), moved(one.file(), from, to), without, one.digest()));
      }
    }
    return new DependencyRecord(source, both, untracked);
  }

  /** By names alone: relativize would resolve "..", which is wrong after a link. */
  private static Path moved(Path path, Path from, Path to) {
    if (!path.startsWith(from)) {
      return path;
    }
    return path.equals(from)
        ? to
        : to.resolve(path.subpath(from.getNameCount(), path.getNameCount()));
  }

  /** Tells a caller of an output, whose state it will take itself. */
  public static DependencyRecord ofOutput(Path output) {
    return new DependencyRecord(
        Source.DECLARED,
        List.of(
            Dependency.onPath(
                Dependency.Kind.OUTPUT, output, List.of(), DependencyProbe.UNREADABLE)),
        List.of());
  }
}
