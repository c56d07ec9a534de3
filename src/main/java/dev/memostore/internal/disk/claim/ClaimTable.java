package dev.memostore.internal.disk.claim;

import dev.memostore.internal.text.Log;
import dev.memostore.internal.threads.WaitGraph;
import java.io.IOException;
import java.nio.channels.FileLock;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The claims that this JVM holds in one store, shared by all who have that store open. */
public final class ClaimTable implements WaitGraph.Board {
  /** How long a deleted or replaced lock file may go unnoticed. */
  private static final long RECHECK = TimeUnit.MILLISECONDS.toNanos(100);

  private static final Map<Path, ClaimTable> TABLES = new HashMap<>();

  /** A claim. Without a lock it binds only the threads of this JVM. */
  public record Holding(
      Thread owner, CountDownLatch released, @Nullable ClaimFile file, @Nullable FileLock lock)
      implements WaitGraph.Held {}

  private final @Nullable Path directory;
  private final Map<Long, Holding> held = new ConcurrentHashMap<>();
  private volatile boolean mute;

  // Written under ClaimFile.MONITOR.
  private volatile @Nullable ClaimFile file;
  private long nextCheck;
  private int users;
  private boolean warned;

  private ClaimTable(@Nullable Path directory) {
    this.directory = directory;
  }

  /** To be paired with {@link #leave}. Without a directory, the table is a new one. */
  public static ClaimTable join(@Nullable Path directory) {
    ClaimTable table;
    boolean fresh;
    synchronized (ClaimFile.MONITOR) {
      table = TABLES.get(directory);
      fresh = table == null;
      if (table == null) {
        table = new ClaimTable(directory);
        if (directory != null) {
          TABLES.put(directory, table);
        }
      }
      table.users++;
      table.nextCheck = System.nanoTime();
    }
    if (fresh) {
      WaitGraph.add(table);
    }
    return table;
  }

  public void leave() {
    synchronized (ClaimFile.MONITOR) {
      if (--users == 0) {
        TABLES.remove(directory);
        dropFile();
      }
    }
  }

  /** Null if the id is taken. Every holding counts as a user, so it outlives a closed store. */
  public @Nullable Holding tryTake(long id) {
    Holding holding;
    IOException fault = null;
    synchronized (ClaimFile.MONITOR) {
      if (users == 0 || held.containsKey(id)) {
        return null;
      }
      ClaimFile current = null;
      FileLock lock = null;
      try {
        current = currentFile();
        lock = current == null ? null : current.claim(id);
        if (current != null && lock == null) {
          return null;
        }
      } catch (IOException e) {
        fault = warned ? null : e;
        warned = true;
      }
      holding = new Holding(Thread.currentThread(), new CountDownLatch(1), current, lock);
      held.put(id, holding);
      users++;
    }
    if (fault != null) {
      Log.warn(
          "Cannot lock keys in "
              + directory
              + " ("
              + fault.getMessage()
              + "), so other processes may repeat a computation."
              + " Keep the store in a writable directory whose file system has locks.");
    }
    return holding;
  }

  public void release(long id, Holding holding) {
    synchronized (ClaimFile.MONITOR) {
      if (holding.released().getCount() == 0) {
        return;
      }
      held.remove(id);
      try {
        if (holding.file() != null && holding.lock() != null) {
          holding.file().unclaim(holding.lock());
        }
      } catch (IOException ignored) {
        // The lock goes when the file is closed.
      }
      holding.released().countDown();
      leave();
    }
  }

  private @Nullable ClaimFile currentFile() throws IOException {
    if (directory != null && System.nanoTime() - nextCheck >= 0) {
      nextCheck = System.nanoTime() + RECHECK;
      if (file == null || !file.isCurrent()) {
        dropFile();
        file = ClaimFile.open(directory);
      }
    }
    return file;
  }

  private void dropFile() {
    if (file != null) {
      file.release();
      file = null;
    }
  }

  /** The notice of the other process that holds the id, or an empty one. */
  public String noticeOfHolder(long id) {
    ClaimFile current;
    int seat;
    synchronized (ClaimFile.MONITOR) {
      current = file;
      try {
        seat = current == null ? -1 : current.holderOf(id);
      } catch (IOException e) {
        return "";
      }
    }
    return current == null || seat < 0 ? "" : current.noticeOf(seat);
  }

  public String nameOfHolder(long id) {
    Holding holding = held.get(id);
    if (holding != null) {
      return "thread \"" + holding.owner().getName() + "\" of this process";
    }
    synchronized (ClaimFile.MONITOR) {
      try {
        return file == null ? "another process" : file.nameOf(file.holderOf(id));
      } catch (IOException e) {
        return "another process";
      }
    }
  }

  /** Whether others cannot see what this process waits for, as on a full disk. */
  public boolean isMute() {
    return mute;
  }

  @Override
  public Map<Long, Holding> held() {
    return held;
  }

  @Override
  public void post(String notice) {
    ClaimFile current = file;
    mute = current != null && !current.post(notice);
  }
}
