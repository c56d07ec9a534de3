package dev.memostore.internal.disk.file;

import dev.memostore.internal.text.Log;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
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

  /**
   * Creating or replacing the lock file closes descriptors, so no other store may open it
   * meanwhile.
   */
  private static final Object OPENING = "dev.memostore.lock.opening";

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
    while (true) {
      OpenFile current = currentFile();
      String monitor = identity;
      synchronized (monitor) {
        // Still held only if a stack overflow cut the last release short.
        FileLock lock = held != null && held.isValid() ? held : acquire(current, false);
        held = lock;
        try {
          if (stillHasItsName()) {
            working = true;
            return work.run();
          }
        } finally {
          working = false;
          lock.release();
        }
      }
      closeFile();
    }
  }

  /**
   * A lock on a file that has been deleted excludes nobody, so its name is checked now and then.
   */
  private boolean stillHasItsName() throws IOException {
    long now = System.nanoTime();
    if (now - checkedAt <= RECHECK_NANOS) {
      return true;
    }
    boolean same = identity.equals(identify());
    checkedAt = same ? now : checkedAt;
    return same;
  }

  private OpenFile currentFile() throws IOException {
    if (file == null) {
      synchronized (OPENING) {
        if (ForeignFiles.isUnwritable(layout.lockFile())) {
          replaceForeignFile();
        }
        checkedAt = System.nanoTime();
        file = layout.files.open(layout.lockFile(), true);
        identity = identify().intern();
      }
    }
    return file;
  }

  /**
   * Replaces a lock file that this user may not write, once nobody holds it, if that can be seen.
   * Of several processes that try, the one that locks the replacement first does it.
   */
  private void replaceForeignFile() throws IOException {
    Path replacement = layout.file(0, StoreFiles.PART);
    try (OpenFile own = layout.files.open(replacement, true)) {
      acquire(own, false);
      if (!ForeignFiles.isUnwritable(layout.lockFile())) {
        layout.files.tryDelete(replacement);
        return;
      }
      try (OpenFile old = layout.files.openIfPresent(layout.lockFile())) {
        if (old != null) {
          acquire(old, true);
        }
        layout.files.rename(replacement, layout.lockFile());
        // Whoever locks the old file after this is due to check its name.
        for (long start = System.nanoTime(); System.nanoTime() - start <= RECHECK_NANOS; ) {
          LockSupport.parkNanos(RECHECK_NANOS);
        }
      }
    }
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
  private FileLock acquire(OpenFile current, boolean shared) throws IOException {
    boolean interrupted = false;
    long pause = FIRST_PAUSE_NANOS;
    long untilLogged = LONG_WAIT_NANOS;
    try {
      while (true) {
        FileLock lock = current.tryLock(shared);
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
