package dev.memostore.internal.disk.file;

import dev.memostore.internal.text.Log;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The right to change a store, exclusive among threads and processes, and re-entrant. The operating
 * system takes it from a process that dies.
 */
public final class StoreLock implements AutoCloseable {
  private static final long RECHECK_NANOS = 1_000_000;
  private static final long FIRST_PAUSE_NANOS = 10_000;
  private static final long LONGEST_PAUSE_NANOS = 2_000_000;
  private static final long LONG_WAIT_NANOS = 60_000_000_000L;

  /** What is done under the lock. */
  public interface Work<T> {
    T run() throws IOException;
  }

  private final StoreFiles layout;
  private @Nullable OpenFile file;
  private @Nullable FileLock held;
  private boolean working;
  private boolean closed;
  private long checkedAt;

  /**
   * Names the open lock file. POSIX drops a process's lock when it closes any descriptor of the
   * file, so descriptors are locked and closed only inside this string's monitor. Interning shares
   * the monitor with every store of the JVM, even in copies of this class under other loaders.
   */
  private String identity = "";

  public StoreLock(StoreFiles layout) {
    this.layout = layout;
  }

  public synchronized <T> T call(Work<T> work) throws IOException {
    if (working) {
      return work.run();
    }
    if (closed) {
      throw new IOException("The store in " + layout.root + " is closed.");
    }
    OpenFile current = currentFile();
    String monitor = identity;
    synchronized (monitor) {
      // Still held only if a stack overflow cut the last release short.
      FileLock lock = held != null && held.isValid() ? held : acquire(current);
      held = lock;
      try {
        working = true;
        return work.run();
      } finally {
        working = false;
        lock.release();
      }
    }
  }

  /**
   * A lock on a file that has been deleted excludes nobody, so its name is checked now and then.
   */
  private OpenFile currentFile() throws IOException {
    long now = System.nanoTime();
    if (file != null && now - checkedAt > RECHECK_NANOS) {
      checkedAt = now;
      if (!identity.equals(identify())) {
        closeFile();
      }
    }
    if (file == null) {
      file = layout.files.open(layout.lockFile(), true);
      identity = identify().intern();
    }
    return file;
  }

  private String identify() throws IOException {
    try {
      Object inode = Files.readAttributes(layout.lockFile(), BasicFileAttributes.class).fileKey();
      return "memostore-lock " + (inode == null ? layout.root : inode);
    } catch (NoSuchFileException e) {
      return "memostore-lock missing";
    }
  }

  /** Polls, because an interrupt of a blocking lock would close the file. */
  private FileLock acquire(OpenFile current) throws IOException {
    boolean interrupted = false;
    long pause = FIRST_PAUSE_NANOS;
    long untilLogged = LONG_WAIT_NANOS;
    try {
      while (true) {
        FileLock lock = current.tryLock();
        if (lock != null) {
          return lock;
        }
        interrupted |= Thread.interrupted();
        LockSupport.parkNanos(pause);
        untilLogged -= pause;
        pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
        if (untilLogged < 0) {
          untilLogged = Long.MAX_VALUE;
          Log.info(
              "Waiting for another process to release %s. If it is suspended, resume or end it."
                  .formatted(layout.lockFile()));
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void closeFile() {
    String monitor = identity;
    synchronized (monitor) {
      if (file != null) {
        file.close();
        file = null;
      }
    }
  }

  @Override
  public synchronized void close() {
    closed = true;
    closeFile();
  }
}
