package dev.memostore.internal.dependency;

import dev.memostore.internal.disk.Disk;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Lists a directory and all below it, following links. No file is read, so a refusal is quick. */
final class FileTree extends SimpleFileVisitor<Path> {
  /** What an entry is. The codes are part of the format. */
  enum Kind {
    FILE('f'),
    DIRECTORY('d'),
    BROKEN_LINK('b'),
    LOOP('l');

    final char code;

    Kind(char code) {
      this.code = code;
    }
  }

  record Item(Kind kind, Path path, long size) {}

  /**
   * What a listing leaves out, and where it gives up.
   *
   * @param store the real path of the store, whose own files are left out
   */
  record Rules(@Nullable Path store, IgnoredFiles ignored, int mostEntries) {}

  /** An error that already names its cause and fix. */
  static final class Unreadable extends IOException {
    private static final long serialVersionUID = 1L;

    Unreadable(String message) {
      super(message);
    }

    Unreadable(String message, Exception cause) {
      super(message, cause);
    }

    static Unreadable special(Path path) {
      return new Unreadable(
          path
              + " is a pipe, socket or device, which reading would use up. Copy its content to a"
              + " file, or mark the path @ByName.");
    }
  }

  private final Path root;
  private final List<Path> excluded;
  private final @Nullable Path store;
  private final Set<Path> namesOfStore = new HashSet<>();
  private final int limit;
  private final IgnoredFiles ignored;
  private final SortedMap<String, Item> items = new TreeMap<>();

  private FileTree(Path root, List<Path> excluded, Rules rules) {
    this.store = rules.store();
    this.ignored = rules.ignored();
    this.root = root;
    this.excluded = excluded;
    this.limit = rules.mostEntries();
  }

  /**
   * The entries by their names below {@code root}, without the {@code excluded} real paths and the
   * files of the store. Files that the user keeps in the store's directory do count.
   */
  static SortedMap<String, Item> list(Path root, List<Path> excluded, Rules rules)
      throws IOException {
    FileTree tree = new FileTree(root, excluded, rules);
    Files.walkFileTree(root, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, tree);
    return tree.items;
  }

  @Override
  public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes)
      throws IOException {
    if (isOfStore(directory) || ignored.inFolder(root, directory)) {
      return FileVisitResult.SKIP_SUBTREE;
    }
    Path real = directory.toRealPath();
    if (real.equals(store)) {
      namesOfStore.add(directory);
    }
    if (directory.equals(root)) {
      return FileVisitResult.CONTINUE;
    } else if (excluded.contains(real)) {
      return FileVisitResult.SKIP_SUBTREE;
    }
    // The directories on the way to an output or the store may be made for it, and are not listed.
    boolean onTheWay = leadsToAny(real, excluded) || (store != null && store.startsWith(real));
    return onTheWay ? FileVisitResult.CONTINUE : add(Kind.DIRECTORY, directory, 0);
  }

  @Override
  public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
    if (isExcluded(file)) {
      return FileVisitResult.CONTINUE;
    } else if (attributes.isOther()) {
      throw Unreadable.special(file);
    }
    return add(attributes.isSymbolicLink() ? Kind.BROKEN_LINK : Kind.FILE, file, attributes.size());
  }

  @Override
  public FileVisitResult visitFileFailed(Path file, IOException failure) throws IOException {
    if (failure instanceof FileSystemLoopException) {
      return add(Kind.LOOP, file, 0);
    } else if (failure instanceof NoSuchFileException || isExcluded(file)) {
      return FileVisitResult.CONTINUE; // Deleted since it was listed, or of no concern.
    }
    throw failure;
  }

  static boolean leadsToAny(Path real, List<Path> places) {
    for (Path place : places) {
      if (place.startsWith(real)) {
        return true;
      }
    }
    return false;
  }

  private boolean isOfStore(Path path) throws IOException {
    return namesOfStore.contains(parentOf(path)) && Disk.isOwnFile(path);
  }

  private static Path parentOf(Path path) {
    return Objects.requireNonNullElse(path.getParent(), path.getFileSystem().getPath(""));
  }

  private boolean isExcluded(Path file) throws IOException {
    for (Path place : excluded) {
      // Resolving every file would double the cost of a listing.
      if (Objects.equals(place.getFileName(), file.getFileName())
          && place.equals(PathNames.real(file))) {
        return true;
      }
    }
    return isOfStore(file) || ignored.inFolder(root, file);
  }

  private FileVisitResult add(Kind kind, Path path, long size) throws IOException {
    items.put(PathNames.below(root, path), new Item(kind, path, size));
    if (items.size() > limit) {
      throw new Unreadable(
          String.format(
              Locale.ROOT,
              "%s holds more than %,d files and directories. Pass the files that are read, leave the rest out with"
                  + " ignoreFiles(...), or mark the path @ByName, after which no change in it is noticed.",
              root,
              limit));
    }
    return FileVisitResult.CONTINUE;
  }
}
