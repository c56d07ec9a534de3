package dev.memostore.internal.disk.file;

import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An open file that, unlike a channel, an interrupt does not close. Not thread-safe. */
public class OpenFile implements Closeable {
  private final Path path;
  private final RandomAccessFile file;

  /** Stays open with the file, because closing it would drop the file's lock. */
  private @Nullable AsynchronousFileChannel forcing;

  /** Where the descriptor points, or -1 after a failure. Saves a system call on each append. */
  private long cursor;

  /** Opening for writing creates the file. */
  public OpenFile(Path path, boolean writable) throws IOException {
    this.path = path;
    try {
      file = new RandomAccessFile(path.toFile(), writable ? "rw" : "r");
    } catch (FileNotFoundException e) {
      // The same exception stands for no permission and too many open files.
      if (!writable && Files.notExists(path)) {
        throw new NoSuchFileException(path.toString());
      }
      if (!writable && Files.exists(path) && !Files.isReadable(path)) {
        throw new AccessDeniedException(path.toString(), null, "no permission to read it");
      }
      throw e;
    }
  }

  /** Returns the number of bytes read, which falls short only at the end of the file. */
  public int read(long position, byte[] into, int offset, int length) throws IOException {
    seek(position);
    int total = 0;
    while (total < length) {
      int count = file.read(into, offset + total, length - total);
      if (count < 0) {
        break;
      }
      total += count;
    }
    cursor = position + total;
    return total;
  }

  /** The bytes from {@code position} to the end, but no more than {@code max}. */
  public final byte[] readRest(long position, int max) throws IOException {
    byte[] bytes = new byte[(int) Math.max(0, Math.min(max, length() - position))];
    int count = read(position, bytes, 0, bytes.length);
    return count == bytes.length ? bytes : Arrays.copyOf(bytes, count);
  }

  public void write(long position, byte[] bytes, int offset, int length) throws IOException {
    seek(position);
    file.write(bytes, offset, length);
    cursor = position + length;
  }

  public final void write(long position, byte[] bytes) throws IOException {
    write(position, bytes, 0, bytes.length);
  }

  public final long length() throws IOException {
    return file.length();
  }

  public void truncate(long length) throws IOException {
    cursor = -1;
    file.setLength(length);
  }

  /** Through a channel: on macOS, only that flushes the drive's own cache (F_FULLFSYNC). */
  public void sync() throws IOException {
    if (forcing == null) {
      try {
        // This kind of channel is the one that interrupts do not close.
        forcing = AsynchronousFileChannel.open(path, StandardOpenOption.WRITE);
      } catch (NoSuchFileException deleted) {
        return;
      }
    }
    forcing.force(true);
  }

  /** Locks the whole file, or returns null if anyone holds it. Interrupts do not affect this. */
  public final @Nullable FileLock tryLock() throws IOException {
    return tryLock(false);
  }

  /** As {@link #tryLock()}. A shared lock needs no permission to write. */
  protected @Nullable FileLock tryLock(boolean shared) throws IOException {
    try {
      return file.getChannel().tryLock(0, Long.MAX_VALUE, shared);
    } catch (OverlappingFileLockException heldInThisJvm) {
      return null;
    } catch (ClosedChannelException e) {
      throw e;
    } catch (IOException e) {
      throw new NoLocksException(path, e);
    }
  }

  @Override
  public void close() {
    try (file) {
      if (forcing != null) {
        forcing.close();
      }
    } catch (IOException e) {
      // What had to last was synced, and the descriptor is gone either way.
    }
  }

  private void seek(long position) throws IOException {
    boolean there = cursor == position;
    cursor = -1;
    if (!there) {
      file.seek(position);
    }
  }
}
