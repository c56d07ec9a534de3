package dev.memostore.internal.disk;

import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The daemon thread of an open store. It follows the journal, so that removals are seen while the
 * process makes no call. It closes a store whose owner was dropped without being closed, because
 * the garbage collector closing the lock file could cost another store of this JVM its lock.
 */
final class Watcher implements Runnable {
  private static final long TICK_NANOS = 20_000_000;
  private static final long SWEEP_NANOS = 250_000_000;
  private static final long SAVE_HITS_NANOS = 30_000_000_000L;

  private static final long EXIT_PATIENCE_MILLIS = 2000;

  private final Store store;
  private final WeakReference<Runnable> follow;
  private final Thread thread;
  private final Thread atExit;
  private @Nullable Thread chores;
  private long lastChores = System.nanoTime();
  private long lastSave = lastChores;
  private long sweepPause = SWEEP_NANOS;

  /** Runs {@code follow} at each tick, for as long as someone else refers to it. */
  Watcher(Store store, Runnable follow) {
    this.store = store;
    this.follow = new WeakReference<>(follow);
    thread = daemon(this, "memostore-watcher");
    atExit = daemon(this::saveHitsAtExit, "memostore-exit");
  }

  private static Thread daemon(Runnable work, String name) {
    // Inherits nothing that would keep the caller's class loader or thread locals alive.
    Thread daemon = new Thread(null, work, name, 0, false);
    daemon.setContextClassLoader(null);
    daemon.setDaemon(true);
    return daemon;
  }

  void start() {
    thread.start();
    try {
      Runtime.getRuntime().addShutdownHook(atExit);
    } catch (IllegalStateException exiting) {
      // The store was opened by another hook, which is left to close it.
    }
  }

  void wake() {
    LockSupport.unpark(thread);
  }

  @Override
  public void run() {
    do {
      Thread.interrupted(); // Only closing the store ends this thread.
      LockSupport.parkNanos(TICK_NANOS);
    } while (!store.isClosed() && tick());
    store.close();
    try {
      Runtime.getRuntime().removeShutdownHook(atExit);
    } catch (IllegalStateException exiting) {
      // The hook finds the store closed.
    }
  }

  /** Without this, the entries of a short job that never closes its store would look unused. */
  private void saveHitsAtExit() {
    if (store.isClosed() || store.hits.isEmpty()) {
      return;
    }
    Thread saver = daemon(() -> doChores(false, true), "memostore-chores");
    saver.start();
    try {
      saver.join(EXIT_PATIENCE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean tick() {
    Runnable owner = follow.get();
    try {
      if (owner != null) {
        owner.run();
        startChoresIfDue();
      }
    } catch (RuntimeException | VirtualMachineError e) {
      // The job may be short of heap for a moment. Removals must still be seen afterwards.
      LockSupport.parkNanos(TICK_NANOS);
    }
    return owner != null;
  }

  /** Chores wait for the store's lock, which this thread must never do. */
  private void startChoresIfDue() {
    long now = System.nanoTime();
    if (!store.isWritable()
        || now - lastChores < SWEEP_NANOS
        || (chores != null && chores.isAlive())) {
      return;
    }
    boolean sweep = store.sweeper.isUnfinished() && now - lastChores >= sweepPause;
    boolean save =
        store.hits.isBacklogged() || (now - lastSave >= SAVE_HITS_NANOS && !store.hits.isEmpty());
    if (!store.sweeper.isUnfinished()) {
      sweepPause = SWEEP_NANOS;
    } else if (sweep) {
      sweepPause = Math.min(2 * sweepPause, SAVE_HITS_NANOS);
    }
    if (sweep || save) {
      lastChores = now;
      lastSave = save ? now : lastSave;
      chores = daemon(() -> doChores(sweep, save), "memostore-chores");
      chores.start();
    }
  }

  private void doChores(boolean sweep, boolean save) {
    try {
      if (sweep) {
        store.sweep();
      }
      if (save) {
        store.saveHits();
      }
    } catch (IOException | RuntimeException | VirtualMachineError e) {
      if (!store.isClosed() && store.journal.current().number != 0) {
        store.journal.notices.trouble("tidy the store", store.journal.layout.root, e);
      }
    }
  }
}
