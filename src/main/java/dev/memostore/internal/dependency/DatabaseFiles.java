package dev.memostore.internal.dependency;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.MessageDigest;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Opens files for hashing, and keeps those of embedded databases open. On POSIX, closing any
 * descriptor of a file drops all of the process's locks on it, and a database that has lost its
 * locks can be damaged by another process.
 */
final class DatabaseFiles {
  private static final Pattern HEADING = Pattern.compile("(?s)(SQLite format 3|H:2,|.{8}DUCK).*");
  private static final int HEADING_BYTES = 16;

  /** By inode. */
  private static final Map<Object, Held> HELD = new ConcurrentHashMap<>();

  /** The stream that found the heading must stay open too. */
  private record Held(Path path, RandomAccessFile file, InputStream first) {}

  private DatabaseFiles() {}

  /** Feeds the whole file to the digest, and returns its length. */
  static long read(Path path, MessageDigest digest) throws IOException {
    Object inode = inodeOf(path);
    Held held = inode == null ? null : HELD.get(inode);
    if (held == null) {
      InputStream in = Files.newInputStream(path);
      try {
        byte[] heading = in.readNBytes(HEADING_BYTES);
        if (inode == null
            || !HEADING.matcher(new String(heading, ISO_8859_1)).matches()
            || !path.toFile().exists()) {
          digest.update(heading);
          return heading.length + feed(in::read, digest);
        }
        held = new Held(path, new RandomAccessFile(path.toFile(), "r"), in);
        closeTheDeleted();
        HELD.put(inode, held);
      } finally {
        if (held == null) {
          in.close();
        }
      }
    }
    synchronized (held) {
      held.file().seek(0);
      return feed(held.file()::read, digest);
    }
  }

  private interface Source {
    int read(byte[] buffer) throws IOException;
  }

  private static long feed(Source source, MessageDigest digest) throws IOException {
    byte[] buffer = new byte[1 << 16];
    long length = 0;
    for (int count; (count = source.read(buffer)) >= 0; length += count) {
      digest.update(buffer, 0, count);
    }
    return length;
  }

  /** Null on Windows, whose locks belong to a handle. */
  private static @Nullable Object inodeOf(Path path) throws IOException {
    return PathNames.isDefault(path)
        ? Files.readAttributes(path, BasicFileAttributes.class).fileKey()
        : null;
  }

  private static void closeTheDeleted() throws IOException {
    for (Map.Entry<Object, Held> entry : List.copyOf(HELD.entrySet())) {
      Held held = entry.getValue();
      boolean isGone = !Files.exists(held.path()) || !entry.getKey().equals(inodeOf(held.path()));
      if (isGone && HELD.remove(entry.getKey(), held)) {
        held.first().close();
        held.file().close();
      }
    }
  }
}
