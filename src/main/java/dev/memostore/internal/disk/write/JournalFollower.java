package dev.memostore.internal.disk.write;

import dev.memostore.internal.threads.Daemons;
import java.io.IOException;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The daemon thread of an open store. It follows the journal, so that removals are seen while the
 * process makes no call, and saves what hits have held back, so that a hit costs no write.
 */
public final class JournalFollower implements Runnable {
  private static final long TICK_NANOS = 20_000_000;
  private static final long SWEEP_NANOS = 250_000_000;
  private static final long SAVE_NOTES_NANOS = 10_000_000_000L;
  private static final long SAVE_HITS_NANOS = 30_000_000_000L;
  private static final long EXIT_PATIENCE_MILLIS = 2000;

  private final Transactions store;
  private final Thread thread;
  private final Thread atExit;
  private @Nullable Thread chores;
  private long lastChores = System.nanoTime();
  private long lastNotes = lastChores;
  private long lastHits = lastChores;
  private long sweepPause = SWEEP_NANOS;

  public JournalFollower(Transactions store) {
    this.store = store;
    thread = Daemons.thread("watcher", this);
    atExit = Daemons.thread("exit", this::saveAtExit);
  }

  public void start() {
    try {
      Runtime.getRuntime().addShutdownHook(atExit);
    } catch (IllegalStateException exiting) {
      // The store was opened by another hook, which is left to close it.
    }
    thread.start();
  }

  public void wake() {
    LockSupport.unpark(thread);
  }

  @Override
  public void run() {
    while (!store.isClosed()) {
      Thread.interrupted(); // Only closing the store ends this thread.
      LockSupport.parkNanos(TICK_NANOS);
      try {
        store.catchUp();
        startChoresIfDue();
      } catch (RuntimeException | VirtualMachineError e) {
        // The job may be short of heap for a moment. Removals must still be seen afterwards.
        LockSupport.parkNanos(TICK_NANOS);
      }
    }
    try {
      Runtime.getRuntime().removeShutdownHook(atExit);
    } catch (IllegalStateException exiting) {
      // The hook finds the store closed.
    }
  }

  /**
   * For a job that never closes its store. A process that holds the lock must not stall the exit.
   */
  private void saveAtExit() {
    if (store.isWritable() && !store.isClosed()) {
      try {
        startChores(false, true, true).join(EXIT_PATIENCE_MILLIS);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void startChoresIfDue() {
    long now = System.nanoTime();
    if (!store.isWritable()
        || store.isClosed()
        || now - lastChores < SWEEP_NANOS
        || (chores != null && chores.isAlive())) {
      return;
    }
    boolean sweep = store.sweeper.isUnfinished() && now - lastChores >= sweepPause;
    boolean notes = now - lastNotes >= SAVE_NOTES_NANOS;
    boolean hits =
        store.hits.isBacklogged() || (now - lastHits >= SAVE_HITS_NANOS && !store.hits.isEmpty());
    if (!store.sweeper.isUnfinished()) {
      sweepPause = SWEEP_NANOS;
    } else if (sweep) {
      // Below the period of the notes, whose saving starts the pause again.
      sweepPause = Math.min(2 * sweepPause, SAVE_NOTES_NANOS / 2);
    }
    if (sweep || notes || hits) {
      lastChores = now;
      lastNotes = notes ? now : lastNotes;
      lastHits = hits ? now : lastHits;
      chores = startChores(sweep, notes, hits);
    }
  }

  /** Chores wait for the store's lock, which the watching thread must never do. */
  private Thread startChores(boolean sweep, boolean notes, boolean hits) {
    Thread worker = Daemons.thread("chores", () -> doChores(sweep, notes, hits));
    worker.start();
    return worker;
  }

  private void doChores(boolean sweep, boolean notes, boolean hits) {
    try {
      if (notes) {
        store.observer.saveNotes();
      }
      if (sweep) {
        store.sweep();
      }
      if (hits) {
        store.saveHits();
      }
    } catch (IOException | RuntimeException | VirtualMachineError e) {
      if (!store.isClosed() && store.journal.current().number != 0) {
        store.trouble("tidy the store", e);
      }
    }
  }
}
