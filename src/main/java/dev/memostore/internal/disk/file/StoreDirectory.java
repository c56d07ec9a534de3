package dev.memostore.internal.disk.file;

import dev.memostore.MemoException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Checks, creates, measures and deletes the directory of a store. */
public final class StoreDirectory {
  /** What keeps backups and git away. The ignore file names the store's files and no others. */
  private static final Map<String, String> TAGS =
      Map.of(
          "CACHEDIR.TAG",
          "Signature: 8a477f597d28d172789f06886806bc55\n# Results that memostore can compute again.\n",
          ".gitignore",
          "# memostore\n/memostore-*\n/CACHEDIR.TAG\n/.gitignore\n");

  private static final int MAX_NAME_BYTES = 255;

  private StoreDirectory() {}

  public static boolean isStore(Path directory) {
    try {
      StoreFiles layout = new StoreFiles(directory, new FileOps());
      return layout.declaredFormat() > 0 || layout.currentGeneration() != 0;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  /** Checks that a store can live in {@code directory}, and changes nothing if not. */
  public static StoreFiles prepare(
      Path directory, boolean create, boolean writable, FileOps files) {
    if (!directory.getFileSystem().equals(FileSystems.getDefault())) {
      throw refusal(directory, "it is not on the default file system. Use a local directory.");
    }
    try {
      if (!Files.isDirectory(directory)) {
        if (Files.exists(directory, LinkOption.NOFOLLOW_LINKS) && !Files.isDirectory(directory)) {
          throw refusal(directory, "it is not a directory. Choose another path, or remove it.");
        }
        if (!writable) {
          return new StoreFiles(directory.toAbsolutePath().normalize(), files);
        }
        if (!create) {
          throw refusal(directory, "there is no such directory. Check the path.");
        }
        try {
          createPrivate(directory.toAbsolutePath(), files);
        } catch (IOException e) {
          return new StoreFiles(yetToBeCreated(directory.toAbsolutePath(), e), files);
        }
      }
      StoreFiles layout = new StoreFiles(directory.toRealPath(), files);
      if (!Files.isReadable(layout.root) || !Files.isExecutable(layout.root)) {
        throw refusal(
            directory,
            "there is no permission to read it, and it belongs to "
                + Ownership.ownerOf(layout.root)
                + ". Change its owner or its permissions.");
      }
      String newer = layout.newerFormat();
      if (newer != null) {
        throw refusal(layout.root, newer);
      }
      if (writable && !create && !isStore(layout.root)) {
        throw refusal(directory, "the directory holds no store. Check the path.");
      }
      return layout;
    } catch (IOException e) {
      throw refusal(directory, e);
    }
  }

  public static MemoException refusal(Path directory, IOException cause) {
    String reason = cause instanceof AccessDeniedException ? "no permission" : "an I/O error";
    return new MemoException(
        "Cannot use %s as a store: %s (%s). Check the path and its permissions."
            .formatted(directory, reason, cause.getMessage()),
        cause);
  }

  private static MemoException refusal(Path directory, String causeAndFix) {
    return new MemoException("Cannot use " + directory + " as a store: " + causeAndFix);
  }

  /**
   * The real path of a directory that only a fault, such as a full disk, kept from being created.
   */
  private static Path yetToBeCreated(Path directory, IOException failure) throws IOException {
    Path existing = directory;
    while (!Files.exists(existing, LinkOption.NOFOLLOW_LINKS)) {
      if (String.valueOf(existing.getFileName()).getBytes(StandardCharsets.UTF_8).length
          > MAX_NAME_BYTES) {
        throw failure;
      }
      existing = Objects.requireNonNull(existing.getParent());
    }
    if (failure instanceof AccessDeniedException
        || !Files.isDirectory(existing)
        || !Files.isWritable(existing)) {
      throw failure;
    }
    return existing.toRealPath().resolve(existing.relativize(directory)).normalize();
  }

  /**
   * The warning with which a store that this user cannot change opens read-only; null if it can.
   *
   * @param mustWrite whether to refuse such a store instead, as any other such directory is
   */
  public static @Nullable String whyReadOnly(StoreFiles layout, boolean mustWrite)
      throws IOException {
    String obstacle = Files.exists(layout.root) ? ForeignFiles.obstacleIn(layout) : null;
    if (obstacle == null) {
      return null;
    }
    if (mustWrite || !isStore(layout.root)) {
      throw refusal(layout.root, obstacle + ". Change its permissions, or open it read-only.");
    }
    return "The store in %s is opened read-only: %s. New results and removals last for this run alone. Change its permissions, or say readOnly() if that is meant."
        .formatted(layout.root, obstacle);
  }

  /** Creates the directory for its owner alone, and its parents as usual; all or nothing. */
  public static void createPrivate(Path directory, FileOps files) throws IOException {
    Deque<Path> missing = new ArrayDeque<>();
    for (Path path = directory; path != null && !Files.exists(path); path = path.getParent()) {
      missing.push(path);
    }
    boolean posix = directory.getFileSystem().supportedFileAttributeViews().contains("posix");
    Deque<Path> created = new ArrayDeque<>();
    for (Path path : missing) {
      try {
        if (posix && path.equals(directory)) {
          files.createDirectory(
              path,
              PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
        } else {
          files.createDirectory(path);
        }
        created.push(path);
        Ownership.inheritOwner(path);
        files.syncDirectory(Objects.requireNonNull(path.getParent()));
      } catch (IOException e) {
        if (!Files.isDirectory(path)) { // Else another process was quicker.
          created.forEach(files::tryDelete);
          throw e;
        }
      }
    }
  }

  /** Declares the format, and tags the directory unless the user keeps files in it. */
  public static void declare(StoreFiles layout) throws IOException {
    if (Files.exists(layout.formatFile())) {
      return;
    }
    if (holdsOnlyTheStore(layout)) {
      for (Map.Entry<String, String> tag : TAGS.entrySet()) {
        Path file = layout.root.resolve(tag.getKey());
        if (!Files.exists(file)) {
          // A half-written tag would pass for a file of the user's ever after.
          Path temporary = layout.file(0, StoreFiles.TEMPORARY);
          layout.files.writeSynced(temporary, tag.getValue().getBytes(StandardCharsets.UTF_8));
          layout.files.rename(temporary, file);
        }
      }
    }
    layout.files.writeSynced(layout.formatFile(), new byte[0]);
  }

  private static boolean holdsOnlyTheStore(StoreFiles layout) throws IOException {
    for (String name : FileOps.list(layout.root)) {
      if (!isOwn(layout, name)) {
        return false;
      }
    }
    return true;
  }

  public static boolean isOwn(Path file) throws IOException {
    StoreFiles layout =
        new StoreFiles(Objects.requireNonNull(file.toAbsolutePath().getParent()), new FileOps());
    return isOwn(layout, String.valueOf(file.getFileName()));
  }

  private static boolean isOwn(StoreFiles layout, String name) throws IOException {
    return layout.owns(name) || isOurTag(layout, name);
  }

  private static boolean isOurTag(StoreFiles layout, String name) throws IOException {
    String text = TAGS.get(name);
    Path file = layout.root.resolve(name);
    return text != null
        && Files.isRegularFile(file, LinkOption.NOFOLLOW_LINKS)
        && Arrays.equals(
            layout.files.readStart(file, text.length() + 1), text.getBytes(StandardCharsets.UTF_8));
  }

  /** The lengths of the store's files, added up. */
  public static long size(StoreFiles layout) throws IOException {
    long total = 0;
    for (Path file : contents(layout)) {
      total += file.toFile().length();
    }
    return total;
  }

  /** The store's files that have content. The journal goes first, which ends the store at once. */
  private static List<Path> contents(StoreFiles layout) throws IOException {
    Deque<Path> found = new ArrayDeque<>();
    for (StoreFiles.Numbered file : layout.numberedFiles()) {
      if (file.kind().equals(StoreFiles.JOURNAL) || file.kind().equals(StoreFiles.MIRROR)) {
        found.addFirst(file.path());
      } else {
        found.addLast(file.path());
      }
    }
    for (String name : FileOps.list(layout.blobDirectory())) {
      if (StoreFiles.parseBlob(name) != null) {
        found.add(layout.blobDirectory().resolve(name));
      }
    }
    for (String name : TAGS.keySet()) {
      if (isOurTag(layout, name)) {
        found.add(layout.root.resolve(name));
      }
    }
    return new ArrayList<>(found);
  }

  public static void delete(Path directory, FileOps files) {
    if (!Files.exists(directory)) {
      return;
    }
    StoreFiles layout = prepare(directory, false, false, files);
    try {
      if (Arrays.stream(FileOps.list(layout.root)).noneMatch(layout::owns)) {
        return;
      }
      try (StoreLock lock = new StoreLock(layout)) {
        lock.call(() -> deleteContents(layout));
      }
      files.delete(layout.lockFile());
    } catch (IOException e) {
      throw new MemoException(
          "Cannot delete the store in %s (%s). Close the programs that use it, and check its permissions."
              .formatted(directory, e),
          e);
    }
    if (!Files.isSymbolicLink(directory)) {
      files.tryDelete(layout.root);
    }
  }

  private static boolean deleteContents(StoreFiles layout) throws IOException {
    for (Path file : contents(layout)) {
      layout.files.delete(file);
    }
    layout.files.tryDelete(layout.blobDirectory());
    Path waits = layout.waitsDirectory();
    if (Files.isDirectory(waits, LinkOption.NOFOLLOW_LINKS)) {
      for (String name : FileOps.list(waits)) {
        // Only the notices of claims, which are named by number.
        if (name.matches("[0-9]+(\\.tmp)?")) {
          layout.files.tryDelete(waits.resolve(name));
        }
      }
      layout.files.tryDelete(waits);
    }
    layout.files.delete(layout.claimsFile());
    layout.files.delete(layout.formatFile());
    return true;
  }
}
