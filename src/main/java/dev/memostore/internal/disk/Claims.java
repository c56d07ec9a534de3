package dev.memostore.internal.disk;

import dev.memostore.internal.disk.claim.ClaimTable;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.threads.PollingBackoff;
import dev.memostore.internal.threads.WaitGraph;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * Lets one thread at a time compute a key, among all threads and processes that share a store. The
 * operating system releases the claims of a process that dies.
 */
public final class Claims implements AutoCloseable {

  /** A blocking lock would be simpler than polling, but an interrupt would close its file. */
  private static final long MAX_POLL_MILLIS = 20;

  /** The right to compute a key. */
  public interface Claim extends AutoCloseable {
    @Override
    void close();
  }

  private final ClaimTable table;
  private final Duration longWait;
  private final AtomicBoolean closed = new AtomicBoolean();

  Claims(@Nullable Path directory, Duration longWait) {
    this.table = ClaimTable.join(directory);
    this.longWait = longWait;
  }

  /** Claims among the threads that share the result. */
  public static Claims inProcess() {
    return new Claims(null, PollingBackoff.LONG_WAIT);
  }

  /** Claims among all users of the directory. No file is touched before the first claim. */
  public static Claims in(Path realDirectory) {
    return new Claims(realDirectory, PollingBackoff.LONG_WAIT);
  }

  /**
   * Waits until nobody else holds the key, and claims it. Never throws: after an interrupt (whose
   * flag is kept), after {@link #close}, or where waiting could close a cycle, the claim holds
   * nothing. If the lock file fails, it binds only the threads of this JVM.
   */
  public Claim acquire(Key key, String function) {
    long id = WaitGraph.id(key);
    ClaimTable.Holding holding = closed.get() ? null : table.tryTake(id);
    if (holding == null) {
      holding = await(id, key, function);
    }
    return new Taken(table, id, holding);
  }

  private ClaimTable.@Nullable Holding await(long id, Key key, String function) {
    PollingBackoff backoff = new PollingBackoff(function, key, MAX_POLL_MILLIS, longWait);
    try (WaitGraph.Wait wait = WaitGraph.begin(table, id)) {
      while (!closed.get()) {
        long pause = backoff.nextPauseMillis();
        ClaimTable.Holding local = table.held().get(id);
        if (wait.closesCycle(local == null ? table.noticeOfHolder(id) : "")
            || (local == null && table.isMute())) {
          return null;
        }
        if (local == null) {
          Thread.sleep(pause);
        } else {
          boolean unused = local.released().await(pause, TimeUnit.MILLISECONDS);
        }
        ClaimTable.Holding holding = table.tryTake(id);
        if (holding != null) {
          return holding;
        }
        backoff.reportIfLong(() -> table.nameOfHolder(id) + " is computing");
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    return null;
  }

  /** Ends all waits. Claims that are held stay valid until their owners close them. */
  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      table.leave();
    }
  }

  private record Taken(ClaimTable table, long id, ClaimTable.@Nullable Holding holding)
      implements Claim {
    @Override
    public void close() {
      if (holding != null) {
        table.release(id, holding);
      }
    }
  }
}
