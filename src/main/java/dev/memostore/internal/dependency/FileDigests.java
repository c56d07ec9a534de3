package dev.memostore.internal.dependency;

import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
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
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/**
 * Digests of files and directory trees. A file's is the first 20 bytes of the SHA-256 of its
 * content. A tree's is the same, with its bits inverted, of each entry's name, kind and digest in
 * the order of the names. A missing file's is zero. Times and permissions are no part of any.
 *
 * <p>A file's digest is remembered, so that it is read once. The note's key is made from its
 * absolute path, and its value is the 32 bytes of a {@link FileStamp} and then the digest.
 */
public final class FileDigests {
  /** Small records that outlast the JVM. Neither method throws. */
  public interface Notes {
    byte @Nullable [] get(Key key);

    void put(Key key, byte[] value);
  }

  /** The digest of a path where nothing is. */
  public static final Key MISSING = new Key(0, 0, 0);

  private static final int MAX_ENTRIES = 100_000;
  private static final int MAX_RECENT = 20_000;

  /** A fresh file of this size is worth a short wait, after which it need not be read again. */
  private static final long WORTH_A_WAIT = 16 << 20;

  private static final long MAX_WAIT_NANOS = 100_000_000;

  private final Notes notes;
  private final @Nullable Path storeDirectory;
  private final Clock clock;
  private final int maxEntries;

  /** The latest notes, since a read-only or in-memory store keeps none. */
  private final Map<Key, byte[]> recent = new ConcurrentHashMap<>();

  /** A lock for each file that is being read, so that other threads wait for its digest. */
  private final Map<Key, ReentrantLock> reading = new ConcurrentHashMap<>();

  public FileDigests(Notes notes, @Nullable Path storeDirectory) {
    // Always the real clock, which is the one that stamps files.
    this(notes, storeDirectory, Clock.systemUTC(), MAX_ENTRIES);
  }

  public FileDigests(Notes notes, @Nullable Path storeDirectory, Clock clock, int maxEntries) {
    this.notes = notes;
    this.storeDirectory = storeDirectory;
    this.clock = clock;
    this.maxEntries = maxEntries;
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
    try {
      return new FileState(path, digestOf(path, outputs));
    } catch (FileTree.Unreadable e) {
      throw e;
    } catch (AccessDeniedException e) {
      throw new IOException(
          e.getFile() + " may not be read. Grant the permission, or mark the path @ByName.", e);
    } catch (IOException | ClosedFileSystemException e) {
      throw new IOException(
          "Reading " + path + " failed (" + e + "). Make it readable, or mark the path @ByName.",
          e);
    }
  }

  private Key digestOf(Path path, List<Path> outputs) throws IOException {
    BasicFileAttributes attributes = attributesOf(path);
    if (attributes != null && attributes.isRegularFile()) {
      return digestOfFile(path);
    } else if (attributes != null && !attributes.isDirectory()) {
      throw FileTree.Unreadable.special(path);
    }
    List<Path> excluded = new ArrayList<>();
    for (Path output : outputs) {
      excluded.add(PathNames.real(output));
    }
    Path real = PathNames.real(path);
    if (attributes == null) {
      // The job is about to create it, to hold its output.
      return FileTree.leadsToAny(real, excluded) ? digestOfTree(real, Map.of()) : MISSING;
    }
    Path store = storeDirectory == null ? null : PathNames.real(storeDirectory);
    return digestOfTree(real, FileTree.list(path, excluded, store, maxEntries));
  }

  /** Null if nothing is there. */
  private static @Nullable BasicFileAttributes attributesOf(Path path) throws IOException {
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

  private Key digestOfTree(Path realRoot, Map<String, FileTree.Item> items) throws IOException {
    MessageDigest sha256 = DigestUtils.getSha256Digest();

    for (Map.Entry<String, FileTree.Item> entry : items.entrySet()) {
      FileTree.Item item = entry.getValue();
      FieldEncoder out = new FieldEncoder().text(entry.getKey()).int8(item.kind().code);
      if (item.kind() == FileTree.Kind.FILE) {
        out.key(digestOfFile(item.path()));
      } else if (item.kind() == FileTree.Kind.LOOP) {
        out.text(PathNames.of(realRoot.relativize(item.path().toRealPath())));
      }
      sha256.update(out.toBytes());
    }
    // Inverted, so that no file, not even an empty one, has the digest of a tree.
    Key plain = Key.of(sha256.digest());
    return new Key(~plain.high(), ~plain.middle(), ~plain.low());
  }

  private Key digestOfFile(Path file) throws IOException {
    try {
      return PathNames.isDefault(file) ? recallOrRead(file) : read(file).digest();
    } catch (NoSuchFileException e) {
      return MISSING; // Deleted a moment ago.
    }
  }

  /** Not for the entries of archives, which have no times to rely on. */
  private Key recallOrRead(Path file) throws IOException {

    Key name = Key.named("file digest\0" + PathNames.of(file.toAbsolutePath()));
    Key known = recall(name, FileStamp.of(file));
    if (known != null) {
      return known;
    }
    ReentrantLock own = new ReentrantLock();
    ReentrantLock lock = Objects.requireNonNullElse(reading.putIfAbsent(name, own), own);
    lock.lock();
    try {
      FileStamp stamp = FileStamp.of(file);
      known = recall(name, stamp);
      return known != null ? known : readAndRemember(file, name, stamp);
    } finally {
      reading.remove(name, lock);
      lock.unlock();
    }
  }

  private @Nullable Key recall(Key name, FileStamp stamp) {
    byte[] note = recent.get(name);
    if (!describes(note, stamp)) {
      note = notes.get(name);
    }
    return note != null && describes(note, stamp)
        ? Key.read(ByteBuffer.wrap(note, FileStamp.BYTES, Key.BYTES))
        : null;
  }

  private static boolean describes(byte @Nullable [] note, FileStamp stamp) {
    return note != null
        && note.length == FileStamp.BYTES + Key.BYTES
        && Arrays.equals(note, 0, FileStamp.BYTES, stamp.bytes(), 0, FileStamp.BYTES);
  }

  private Key readAndRemember(Path file, Key name, FileStamp stamp) throws IOException {
    long wait = stamp.nanosUntilSettled(clock.instant());
    if (wait > 0 && wait <= MAX_WAIT_NANOS && stamp.size() >= WORTH_A_WAIT) {
      long end = System.nanoTime() + wait;
      while (end - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted()) {
        LockSupport.parkNanos(end - System.nanoTime());
      }
    }
    // Judged before reading: a write during the read must be certain to change the stamp.
    boolean settled = stamp.nanosUntilSettled(clock.instant()) <= 0;
    Content content = read(file);
    // The files of /proc and /sys change under one stamp, and give themselves away by their size.
    if (settled
        && content.length() == stamp.size()
        && Arrays.equals(FileStamp.of(file).bytes(), stamp.bytes())) {
      ByteBuffer note = ByteBuffer.allocate(FileStamp.BYTES + Key.BYTES).put(stamp.bytes());
      byte[] bytes = content.digest().write(note).array();
      if (recent.size() >= MAX_RECENT) {
        recent.clear();
      }
      recent.put(name, bytes);
      notes.put(name, bytes);
    }
    return content.digest();
  }

  private record Content(Key digest, long length) {}

  private static Content read(Path file) throws IOException {
    MessageDigest sha256 = DigestUtils.getSha256Digest();
    long length = 0;
    try (InputStream in = Files.newInputStream(file)) {
      byte[] buffer = new byte[1 << 16];
      for (int count; (count = in.read(buffer)) >= 0; length += count) {
        sha256.update(buffer, 0, count);
      }
    }
    return new Content(Key.of(sha256.digest()), length);
  }
}
