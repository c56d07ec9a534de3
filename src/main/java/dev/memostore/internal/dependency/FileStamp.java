package dev.memostore.internal.dependency;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What the file system says about a file without its being read. Times are epoch nanoseconds.
 *
 * @param changed the status change time, which no program can set back; 0 where there is none
 * @param identity the inode, or a hash of the file key
 */
record FileStamp(long size, long modified, long changed, long identity) {
  static final int BYTES = 32;

  private static final long SECOND = 1_000_000_000L;

  /** Well above the 1 to 16 ms at which kernels advance the clock that stamps files. */
  private static final long FINE_TICK = SECOND / 20;

  /** FAT counts in steps of two seconds. */
  private static final long COARSE_TICK = 3 * SECOND;

  private static final boolean UNIX =
      FileSystems.getDefault().supportedFileAttributeViews().contains("unix");

  private static final String UNIX_ATTRIBUTES =
      "unix:size,lastModifiedTime,ctime,ino,isRegularFile";

  /** With one system call. Null for anything else, and wherever that is not enough to tell. */
  static @Nullable FileStamp ofRegularFile(Path path) {
    try {
      Map<String, Object> unix =
          UNIX && PathNames.isDefault(path)
              ? Files.readAttributes(path, UNIX_ATTRIBUTES)
              : Map.of();
      return Boolean.TRUE.equals(unix.get("isRegularFile")) ? of(unix) : null;
    } catch (IOException missingOrUnreadable) {
      return null;
    }
  }

  private static FileStamp of(Map<String, Object> unix) {
    return new FileStamp(
        number(unix, "size"),
        number(unix, "lastModifiedTime"),
        number(unix, "ctime"),
        number(unix, "ino"));
  }

  static FileStamp of(Path file) throws IOException {
    if (UNIX) {
      return of(Files.readAttributes(file, UNIX_ATTRIBUTES));
    }
    BasicFileAttributes basic = Files.readAttributes(file, BasicFileAttributes.class);
    long identity = 31L * Objects.hashCode(basic.fileKey()) + nanos(basic.creationTime());
    return new FileStamp(basic.size(), nanos(basic.lastModifiedTime()), 0, identity);
  }

  /**
   * How long after {@code now} a write could still leave this stamp as it is; zero or less if any
   * write from now on changes it. Only then may a digest be remembered under it: git's rule for
   * "racily clean" files.
   */
  long nanosUntilSettled(Instant now) {
    long present = now.getEpochSecond() * SECOND + now.getNano();
    // A modification time far ahead was set by hand, and says nothing about the last write.
    boolean ahead = changed != 0 && modified > present + COARSE_TICK;
    return Math.max(endOfTick(changed), ahead ? 0 : endOfTick(modified)) - present;
  }

  private static long endOfTick(long time) {
    long end = time + (time % SECOND == 0 ? COARSE_TICK : FINE_TICK);
    return end < time ? Long.MAX_VALUE : end;
  }

  byte[] bytes() {
    ByteBuffer bytes = ByteBuffer.allocate(BYTES);
    return bytes.putLong(size).putLong(modified).putLong(changed).putLong(identity).array();
  }

  private static long number(Map<String, Object> attributes, String name) {
    Object value = Objects.requireNonNull(attributes.get(name));
    return value instanceof FileTime time ? nanos(time) : (Long) value;
  }

  private static long nanos(FileTime time) {
    return time.to(TimeUnit.NANOSECONDS);
  }

  long lastChange() {
    return changed == 0 ? modified : changed;
  }

  /** Never 0. */
  long hash() {
    long mixed = 0;
    for (long part : new long[] {size, modified, changed, identity}) {
      mixed = (mixed ^ part) * 0x9e3779b97f4a7c15L;
      mixed ^= mixed >>> 29;
    }
    return mixed == 0 ? 1 : mixed;
  }

  /** False if there is no such file. */
  static boolean hasChangedSince(Path file, long epochMillis) {
    try {
      return of(file).lastChange() / 1_000_000 >= epochMillis;
    } catch (IOException | UnsupportedOperationException e) {
      return false;
    }
  }

  /** Zero if there is no such file. */
  static long hashOrZero(Path file) {
    try {
      return of(file).hash();
    } catch (IOException | UnsupportedOperationException e) {
      return 0;
    }
  }
}
