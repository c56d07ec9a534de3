package dev.memostore.internal.disk.file;

import java.io.Closeable;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An open file that, unlike a channel, an interrupt does not close. Not thread-safe. */
public class OpenFile implements Closeable {
  private final RandomAccessFile file;

  /** Where the descriptor points, or -1 after a failure. Saves a system call on each append. */
  private long cursor;

  /** Opening for writing creates the file. */
  public OpenFile(Path path, boolean writable) throws IOException {
    try {
      file = new RandomAccessFile(path.toFile(), writable ? "rw" : "r");
    } catch (FileNotFoundException e) {
      // The same exception stands for no permission and too many open files.
      if (!writable && Files.notExists(path)) {
        throw new NoSuchFileException(path.toString());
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

  public void sync() throws IOException {
    file.getFD().sync();
  }

  /** Locks the whole file, or returns null if anyone holds it. Interrupts do not affect this. */
  public final @Nullable FileLock tryLock() throws IOException {
    try {
      return file.getChannel().tryLock();
    } catch (OverlappingFileLockException heldInThisJvm) {
      return null;
    }
  }

  @Override
  public void close() {
    try {
      file.close();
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
