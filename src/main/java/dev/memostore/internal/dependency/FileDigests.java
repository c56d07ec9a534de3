package dev.memostore.internal.dependency;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.ClosedFileSystemException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.time.Clock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * Digests of files and directory trees. A file's is that of {@link ContentDigests}. A tree's is the
 * same, with its bits inverted, of each entry's name, kind and digest in the order of the names. A
 * missing file's is zero. Times and permissions are no part of any.
 */
public final class FileDigests {

  private static final int MAX_ENTRIES = 100_000;

  private final ContentDigests contents;
  private final @Nullable Path storeDirectory;
  private final IgnoredFiles ignored;
  private final int maxEntries;

  public FileDigests(DigestNotes notes, @Nullable Path storeDirectory) {
    // Always the real clock, which is the one that stamps files.
    this(notes, storeDirectory, Clock.systemUTC(), MAX_ENTRIES);
  }

  public FileDigests(
      DigestNotes notes, @Nullable Path storeDirectory, Clock clock, int maxEntries) {
    this(new ContentDigests(notes, clock), storeDirectory, IgnoredFiles.NONE, maxEntries);
  }

  private FileDigests(
      ContentDigests contents,
      @Nullable Path storeDirectory,
      IgnoredFiles ignored,
      int maxEntries) {
    this.contents = contents;
    this.storeDirectory = storeDirectory;
    this.ignored = ignored;
    this.maxEntries = maxEntries;
  }

  public FileDigests ignoring(IgnoredFiles files) {
    return new FileDigests(contents, storeDirectory, files, maxEntries);
  }

  /** Whether a file that code touches is of no concern: it is ignored, or is the store's own. */
  public boolean passesOver(Path path) throws IOException {
    if (ignored.covers(path)) {
      return true;
    }
    Path store = storeDirectory == null ? null : storeDirectory.toAbsolutePath().normalize();
    Path absolute = path.toAbsolutePath().normalize();
    return store != null
        && absolute.startsWith(store)
        && !absolute.equals(store)
        && Disk.isOwnFile(store.resolve(absolute.getName(store.getNameCount())));
  }

  /**
   * What is at the path now: a file, a tree or nothing.
   *
   * @throws IOException with a message that names the cause and the fix
   */
  public FileState stateOf(Path path) throws IOException {
    return stateOf(path, List.of());
  }

  /** As {@link #stateOf(Path)}, but a tree leaves out these outputs. */
  public FileState stateOf(Path path, List<Path> outputs) throws IOException {
    return Objects.requireNonNull(stateIfAtMost(Long.MAX_VALUE, path, outputs));
  }

  /** Null, with nothing read, if the file or the tree has more bytes. */
  @Nullable FileState stateIfAtMost(long mostBytes, Path path, List<Path> outputs)
      throws IOException {
    try {
      return read(path, outputs, mostBytes);
    } catch (IOException | ClosedFileSystemException e) {
      throw explained(path, e);
    }
  }

  /** What is at a path, with the {@link #entriesOf entries} that it was worked out from. */
  record Listed(FileState state, SortedMap<String, FileTree.Item> entries) {}

  Listed withEntries(Path path) throws IOException {
    try {
      SortedMap<String, FileTree.Item> entries = entriesOf(path, List.of());
      return new Listed(
          Files.isDirectory(path) ? stateOfTree(path, entries) : stateOf(path), entries);
    } catch (IOException | ClosedFileSystemException e) {
      throw explained(path, e);
    }
  }

  private static FileTree.Unreadable explained(Path path, Exception failure) {
    if (failure instanceof FileTree.Unreadable known) {
      return known;
    }
    return new FileTree.Unreadable(
        failure instanceof AccessDeniedException denied
            ? denied.getFile()
                + " may not be read. Grant the permission, or leave it out with ignoreFiles(...). With @ByName on the path, no change in it is noticed."
            : "Reading "
                + path
                + " failed ("
                + failure
                + "). Make it readable, or mark the path @ByName.",
        failure);
  }

  private @Nullable FileState read(Path path, List<Path> outputs, long mostBytes)
      throws IOException {
    FileStamp stamp = FileStamp.ofRegularFile(path);
    if (stamp != null) {
      return stamp.size() > mostBytes ? null : contents.stateOf(path, stamp);
    }
    BasicFileAttributes attributes = attributesOf(path);
    if (attributes != null && attributes.isRegularFile()) {
      return attributes.size() > mostBytes ? null : contents.stateOf(path);
    } else if (attributes != null && !attributes.isDirectory()) {
      throw FileTree.Unreadable.special(path);
    } else if (attributes != null) {
      Map<String, FileTree.Item> items = list(path, outputs);
      long bytes = 0;
      for (FileTree.Item item : items.values()) {
        bytes += item.size();
      }
      return bytes > mostBytes ? null : stateOfTree(path, items);
    }
    // The job may be about to create it, to hold its output.
    boolean holdsOutput =
        !outputs.isEmpty() && FileTree.leadsToAny(PathNames.real(path), real(outputs));
    return holdsOutput ? stateOfTree(path, Map.of()) : new FileState(path, FileState.MISSING);
  }

  /** The entries of a folder and of all below it. For anything else, itself or nothing. */
  SortedMap<String, FileTree.Item> entriesOf(Path path, List<Path> outputs) throws IOException {
    BasicFileAttributes attributes = attributesOf(path);
    if (attributes != null && attributes.isDirectory()) {
      return list(path, outputs);
    }
    return new TreeMap<>(
        attributes == null
            ? Map.of()
            : Map.of("", new FileTree.Item(FileTree.Kind.FILE, path, attributes.size())));
  }

  /** A number for each entry of a folder, by name, that changes with its content. */
  public SortedMap<String, Long> partsOf(Path folder, List<Path> outputs) throws IOException {
    SortedMap<String, Long> parts = new TreeMap<>();
    for (Map.Entry<String, FileTree.Item> entry : entriesOf(folder, outputs).entrySet()) {
      FileTree.Item item = entry.getValue();
      parts.put(
          entry.getKey(),
          item.kind() == FileTree.Kind.FILE
              ? contents.stateOf(item.path()).digest().high()
              : item.kind().code);
    }
    return parts;
  }

  /**
   * "the file in.csv", or "the folder data (last written: a.csv)", for a path that has just
   * changed.
   */
  public String describeChanged(Path path, List<Path> outputs) {
    if (!Files.isDirectory(path)) {
      return "the file " + path;
    }
    String latest = "";
    try {
      long latestAt = Long.MIN_VALUE;
      for (FileTree.Item item : list(path, outputs).values()) {
        if (item.kind() == FileTree.Kind.FILE) {
          long at = FileStamp.of(item.path()).lastChange();
          if (at >= latestAt) {
            latestAt = at;
            latest = " (last written: " + path.relativize(item.path()) + ")";
          }
        }
      }
    } catch (IOException | UnsupportedOperationException stillChanging) {
      latest = "";
    }
    return "the folder " + path + latest;
  }

  long settledStampOf(Path file) throws IOException {
    return contents.settledStampOf(file);
  }

  private SortedMap<String, FileTree.Item> list(Path folder, List<Path> outputs)
      throws IOException {
    Path store = storeDirectory == null ? null : PathNames.real(storeDirectory);
    return FileTree.list(folder, real(outputs), new FileTree.Rules(store, ignored, maxEntries));
  }

  private static List<Path> real(List<Path> paths) {
    List<Path> real = new ArrayList<>();
    for (Path path : paths) {
      real.add(PathNames.real(path));
    }
    return real;
  }

  /** Null if nothing is there. */
  static @Nullable BasicFileAttributes attributesOf(Path path) throws IOException {
    try {
      return Files.readAttributes(path, BasicFileAttributes.class);
    } catch (NoSuchFileException e) {
      return null;
    } catch (AccessDeniedException e) {
      throw e;
    } catch (FileSystemException e) {
      // The JDK has no exception for a path that runs through a file, or through a loop of links.
      for (Path part = path; part != null; part = part.getParent()) {
        if (Files.isRegularFile(part) || (Files.isSymbolicLink(part) && !Files.exists(part))) {
          return null;
        }
      }
      throw e;
    }
  }

  private FileState stateOfTree(Path root, Map<String, FileTree.Item> items) throws IOException {
    long stamps = 1;
    MessageDigest sha256 = DigestUtils.getSha256Digest();

    for (Map.Entry<String, FileTree.Item> entry : items.entrySet()) {
      FileTree.Item item = entry.getValue();
      FieldEncoder out = new FieldEncoder().text(entry.getKey()).int8(item.kind().code);
      if (item.kind() == FileTree.Kind.FILE) {
        FileState file = contents.stateOf(item.path());
        out.key(file.digest());
        stamps = 31 * stamps + file.stamp();
      } else if (item.kind() == FileTree.Kind.LOOP) {
        out.text(PathNames.of(PathNames.real(root).relativize(item.path().toRealPath())));
      }
      sha256.update(out.toBytes());
    }
    // Inverted, so that no file, not even an empty one, has the digest of a tree.
    Key plain = Key.of(sha256.digest());
    return new FileState(root, new Key(~plain.high(), ~plain.middle(), ~plain.low()), stamps);
  }

  /**
   * Whether a folder's digest leaves out the entry of this name, which is really at {@code real}.
   */
  boolean leavesOut(Path folder, Path name, Path real) throws IOException {
    return ignored.inFolder(folder, folder.resolve(name))
        || (storeDirectory != null
            && storeDirectory.equals(real.getParent())
            && Disk.isOwnFile(real));
  }

  boolean isStore(Path path) {
    return storeDirectory != null
        && storeDirectory.toAbsolutePath().normalize().equals(path.toAbsolutePath().normalize());
  }
}
