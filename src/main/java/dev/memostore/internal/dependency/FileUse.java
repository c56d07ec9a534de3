package dev.memostore.internal.dependency;

import dev.memostore.internal.dependency.Dependency.Kind;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.text.Words;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What one computation does with one path: how it was before its first use of each kind, and
 * whether it was written. At the end, that decides what the record says about it. Not thread-safe.
 */
final class FileUse {
  /** A file that nobody declared counts by its stamp from this size on, to spare a long read. */
  private static final long MOST_BYTES_UNDECLARED = 1L << 30;

  private static final int MOST_NAMED = 3;

  /** Says that a file was no longer what the computation had read. */
  static final class Changed extends Exception {
    private static final long serialVersionUID = 1L;

    Changed(String message) {
      super(message, null, false, false);
    }
  }

  private Path path;

  /** What was there before, by what was looked at. */
  private final List<Dependency> before = new ArrayList<>(1);

  private @Nullable FileState content;
  private @Nullable List<Path> names;
  private final Set<FileAccess> accesses = EnumSet.noneOf(FileAccess.class);
  private boolean wasSeenToDiffer;

  /** Whether it is known to have been there before the computation, or known not to. */
  private @Nullable Boolean existed;

  /** Its stamp when the write was announced, which inference does long before it happens. */
  private @Nullable Long stampBeforeWrite;

  FileUse(Path path) {
    this.path = path;
  }

  /** The absolute name is kept, because it is checked in the working directory too. */
  void alsoCalled(Path other) {
    if (other.isAbsolute()) {
      path = other;
    }
  }

  Path path() {
    return path;
  }

  boolean isWritten() {
    return accesses.contains(FileAccess.WRITE);
  }

  /** What it reads after writing is its own work, and no input. */
  void access(FileAccess access, List<Path> without, boolean isDeclared, DependencyProbe probe)
      throws IOException {
    if (access == FileAccess.DISCARD
        || (access == FileAccess.LOG && isWritten() && path.toFile().length() == 0)) {
      accesses.remove(FileAccess.WRITE); // A log is often created empty first.
    }
    if (accesses.contains(access) || (isWritten() && (!isDeclared || isOwnWork()))) {
      return;
    }
    switch (access) {
      case WRITE -> {
        stampBeforeWrite = FileStamp.hashOrZero(path);
        existedBefore(() -> Files.exists(path));
      }
      case CREATED -> {
        existed = false;
        accesses.add(FileAccess.WRITE);
      }
      case CREATE_FOLDER, APPEND -> existedBefore(() -> Files.exists(path));
      case LOG, DISCARD -> {}
      case READ_UNSEEN -> {
        if (!isMade()) {
          access(FileAccess.READ, without, false, probe);
        }
      }
      case TEST -> look(Kind.PRESENCE, List.of(), probe);
      case READ_TIMES, READ_SIZE -> look(Kind.STAMP, without, probe);
      case LIST -> names = probe.namesIn(path);
      case READ, READ_AND_TIDY, HAND_OVER -> {
        if (content == null) {
          content =
              probe.files.stateIfAtMost(
                  isDeclared ? Long.MAX_VALUE : MOST_BYTES_UNDECLARED, path, without);
          if (content == null) {
            look(Kind.STAMP, without, probe);
          } else {
            add(Dependency.onPath(Kind.FILE, path, without, content.digest()));
          }
        }
      }
    }
    accesses.add(access);
  }

  /** Whether the computation is why the path is there, or is gone, in a listing. */
  boolean isMade() {
    return isWritten() || isShared() || accesses.contains(FileAccess.DISCARD);
  }

  /** Whether it made or extended something whose content is not its own. */
  private boolean isShared() {
    return !isWritten()
        && (accesses.contains(FileAccess.CREATE_FOLDER)
            || accesses.contains(FileAccess.APPEND)
            || accesses.contains(FileAccess.LOG));
  }

  private boolean isOwnWork() {
    return isWritten()
        && (stampBeforeWrite == null
            || Files.isDirectory(path)
            || stampBeforeWrite != FileStamp.hashOrZero(path));
  }

  private void look(Kind kind, List<Path> without, DependencyProbe probe) throws IOException {
    add(Dependency.onPath(kind, path, without, probe.ofPath(kind, path, without)));
  }

  /** The first state stays, so that a change during the computation is noticed. */
  void add(Dependency seen) {
    if (seen.kind() == Kind.OUTPUT) {
      accesses.add(FileAccess.WRITE);
      stampBeforeWrite = null;
    }
    if (isOwnWork()) {
      return;
    }
    for (Dependency earlier : before) {
      if (earlier.kind() == seen.kind() && earlier.without().equals(seen.without())) {
        wasSeenToDiffer |= !earlier.digest().equals(seen.digest());
        return;
      }
    }
    before.add(seen);
  }

  /** Settles whether it was there before the computation, unless that is known already. */
  void existedBefore(BooleanSupplier answer) {
    if (existed == null) {
      existed = answer.getAsBoolean();
    }
  }

  /**
   * What the record says about the path, now that the computation has ended.
   *
   * @param outputs all that the computation wrote, which a listing leaves out
   */
  List<Dependency> conclude(List<Path> outputs, DependencyProbe probe) throws IOException, Changed {
    if (Boolean.FALSE.equals(existed)
        && !before.stream().anyMatch(Dependency::isMissing)
        && !Files.exists(path)) {
      return List.of(); // A temporary file: made, used and removed again.
    }
    if (accesses.contains(FileAccess.DISCARD)) {
      return List.of();
    } else if (isShared()) {
      return concludeShared(probe);
    }
    if (content != null && !accesses.contains(FileAccess.READ_TIMES)) {
      before.removeIf(earlier -> earlier.kind() == Kind.STAMP);
    }
    boolean isOutput = isWritten() || wasCreatedByOtherCode();
    List<Dependency> found = new ArrayList<>();
    for (Dependency earlier : before) {
      // A test before writing only makes room.
      if (!(isOutput && (earlier.kind() == Kind.PRESENCE || !mayHaveReadItFirst(earlier)))) {
        found.add(confirm(earlier, probe));
      }
    }
    if (accesses.contains(FileAccess.LIST)) {
      Path folder = path.toAbsolutePath().normalize();
      List<Path> without =
          outputs.stream()
              .filter(output -> folder.equals(output.toAbsolutePath().normalize().getParent()))
              .toList();
      Dependency listing =
          Dependency.onPath(
              Kind.LISTING, path, without, DependencyProbe.ofListing(names, path, without));
      found.add(confirm(listing, probe));
    }
    if (isOutput) {
      found.add(
          Dependency.onPath(
              Kind.OUTPUT, path, List.of(), probe.ofPath(Kind.OUTPUT, path, List.of())));
    }
    return found;
  }

  /** It counts only by being there, and only if the computation is why it is. */
  private List<Dependency> concludeShared(DependencyProbe probe) throws IOException, Changed {
    if (accesses.contains(FileAccess.READ) && !accesses.contains(FileAccess.CREATE_FOLDER)) {
      throw new Changed(
          "it reads the file "
              + path
              + " and appends to it, so the next call may give another result. If the content never affects the result, leave it out with ignoreFiles(...).");
    }
    boolean mustExist =
        Boolean.FALSE.equals(existed) && !accesses.contains(FileAccess.LOG) && Files.exists(path);
    return mustExist
        ? List.of(
            Dependency.onPath(
                Kind.PRESENCE, path, List.of(), probe.ofPath(Kind.PRESENCE, path, List.of())))
        : List.of();
  }

  /** What is known without looking again, for a caller that will conclude by itself. */
  void addSoFarTo(List<Dependency> all) {
    all.addAll(before);
    if (accesses.contains(FileAccess.LIST)) {
      all.add(
          Dependency.onPath(
              Kind.LISTING, path, List.of(), DependencyProbe.ofListing(names, path, List.of())));
    }
    if (isWritten()) {
      all.add(Dependency.onPath(Kind.OUTPUT, path, List.of(), DependencyProbe.UNREADABLE));
    }
  }

  private boolean wasCreatedByOtherCode() {
    return accesses.contains(FileAccess.HAND_OVER)
        && content != null
        && content.isMissing()
        && Files.exists(path);
  }

  /** Code that only hands a missing file over has not read it. */
  private boolean mayHaveReadItFirst(Dependency earlier) {
    return !(earlier.isMissing()
        && accesses.contains(FileAccess.HAND_OVER)
        && !accesses.contains(FileAccess.READ));
  }

  private Dependency confirm(Dependency earlier, DependencyProbe probe)
      throws IOException, Changed {
    FileState now =
        earlier.kind() == Kind.FILE ? probe.files.stateOf(path, earlier.without()) : null;
    Key digest = now != null ? now.digest() : probe.ofPath(earlier.kind(), path, earlier.without());
    boolean isTidied = accesses.contains(FileAccess.READ_AND_TIDY) && !isWritten();
    // Code that writes a file may put the same content back; anyone else has changed it meanwhile.
    boolean mayBeRewritten = isWritten() || accesses.contains(FileAccess.HAND_OVER);
    boolean wasTouched =
        now != null
            && content != null
            && content.digest().equals(earlier.digest())
            && !now.isUntouchedSince(content)
            && !mayBeRewritten;
    if (!isTidied && (wasSeenToDiffer || wasTouched || !digest.equals(earlier.digest()))) {
      String what = describeChanged(earlier, probe);
      throw new Changed(
          isWritten()
              ? what
                  + " changed during the computation, which may read it before it writes it. If the old content is never used, declare the file with outputs(...)."
              : what
                  + " changed during the computation. If the function writes it, declare it with outputs(...). Leave a file that does not affect the result out with ignoreFiles(...).");
    }
    return Dependency.onPath(earlier.kind(), path, earlier.without(), digest);
  }

  /** Of a folder that was listed, it is known which entries have come and gone. */
  private String describeChanged(Dependency earlier, DependencyProbe probe) throws IOException {
    if (earlier.kind() == Kind.PRESENCE) {
      return earlier.phrase();
    }
    List<Path> now = names == null ? null : probe.namesIn(path);
    if (names != null && now != null) {
      List<String> changes = new ArrayList<>();
      onlyIn(now, names, earlier).forEach(name -> changes.add(name + " is new"));
      onlyIn(names, now, earlier).forEach(name -> changes.add(name + " is gone"));
      if (!changes.isEmpty()) {
        return "the folder " + path + " (" + Words.list(changes, MOST_NAMED) + ")";
      }
    }
    return earlier.kind() == Kind.LISTING
        ? "the folder " + path
        : probe.files.describeChanged(path, earlier.without());
  }

  private static SortedSet<Path> onlyIn(List<Path> entries, List<Path> others, Dependency folder) {
    SortedSet<Path> only = new TreeSet<>();
    entries.forEach(entry -> only.add(entry.getFileName()));
    others.forEach(entry -> only.remove(entry.getFileName()));
    only.removeIf(name -> PathNames.isWithinAny(folder.file().resolve(name), folder.without()));
    return only;
  }
}
