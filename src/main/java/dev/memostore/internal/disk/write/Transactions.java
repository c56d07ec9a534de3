package dev.memostore.internal.disk.write;

import dev.memostore.internal.disk.DiskListener;
import dev.memostore.internal.disk.file.ForeignFiles;
import dev.memostore.internal.disk.file.StoreDirectory;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.file.StoreLock;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.journal.UnsavedHits;
import dev.memostore.internal.disk.table.Item;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.OptionalLong;

/** An open store: runs changes under its lock, on a current and intact state, and tidies up. */
public final class Transactions {
  /** A run that only hits writes a few notes. Folding them would cost it more than reading them. */
  private static final long UNFOLDED_NOTE_BYTES = 16 << 10;

  private static final long FRESH_NOTE_MILLIS = 3_600_000;

  public final DiskListener observer;
  public final Journal journal;
  public final UnsavedHits hits = new UnsavedHits();
  public final UnusedFileSweeper sweeper;
  public final Compactor compactor;

  private final StoreFiles layout;
  private final StoreLock lock;
  private final boolean writable;
  private final boolean recreates;
  private volatile boolean closed;
  private volatile boolean wrote;
  private volatile boolean wroteNotes;

  /**
   * Touches no file.
   *
   * @param recreates whether a store that is missing is created
   */
  public Transactions(
      StoreFiles layout, boolean writable, boolean recreates, DiskListener observer) {
    this.observer = observer;
    this.layout = layout;
    this.writable = writable;
    this.recreates = recreates;
    lock = new StoreLock(layout);
    journal = new Journal(layout);
    sweeper = new UnusedFileSweeper(journal);
    compactor = new Compactor(journal, sweeper);
  }

  public boolean isClosed() {
    return closed;
  }

  public boolean isWritable() {
    return writable;
  }

  public boolean hasWritten() {
    return wrote;
  }

  /** Sees all that others have written so far, and never throws. */
  public void catchUp() {
    try {
      journal.catchUp();
    } catch (IOException e) {
      trouble("read the journal", e);
    }
    deliver();
  }

  public void trouble(String doing, Throwable cause) {
    journal.notices.trouble(doing, layout.root, cause);
  }

  /** Tells the observer what it has yet to hear, unless this thread holds the lock. */
  public void deliver() {
    if (!journal.notices.isEmpty() && !Thread.holdsLock(lock)) {
      journal.notices.deliverTo(observer, layout.root);
    }
  }

  public <T> T delivering(StoreLock.Work<T> work) throws IOException {
    try {
      return work.run();
    } finally {
      deliver();
    }
  }

  public void checkWritable() throws IOException {
    if (closed || !writable) {
      throw new IOException(
          "The store in " + layout.root + (closed ? " is closed." : " is open read-only."));
    }
  }

  /** Runs a change on an up-to-date, intact store, which is created if need be. */
  <T> T change(StoreLock.Work<T> work) throws IOException {
    checkWritable();
    if (journal.current().number == 0 && recreates) {
      StoreDirectory.createPrivate(layout.root, layout.files);
    }
    try {
      return locked(work);
    } catch (FileNotFoundException e) {
      if (!recreates || Files.exists(layout.root)) {
        throw e;
      }
      StoreDirectory.createPrivate(layout.root, layout.files);
      return locked(work);
    }
  }

  /** As {@link #change}, for work that is not worth bringing a deleted store back for. */
  public <T> T changeExisting(StoreLock.Work<T> work) throws IOException {
    checkWritable();
    journal.catchUp();
    if (journal.current().number == 0) {
      throw new IOException("There is no store in " + layout.root + " any more.");
    }
    return locked(work);
  }

  private <T> T locked(StoreLock.Work<T> work) throws IOException {
    return lock.call(
        () -> {
          journal.catchUp();
          if (journal.current().needsRenewal()) {
            recover();
          }
          return work.run();
        });
  }

  private void recover() throws IOException {
    boolean mirrorFailed = journal.current().hasFailedMirror();
    ForeignFiles.replace(layout, journal.notices::fault);
    journal.reload(); // What was read without the lock may have been a passing state.
    if (journal.current().number == 0) {
      layout.checkFormat();
      if (!recreates && !Files.exists(layout.formatFile())) {
        throw new IOException("There is no store in " + layout.root + " any more.");
      }
      StoreDirectory.declare(layout);
    }
    try {
      if (mirrorFailed || journal.current().needsRenewal()) {
        compactor.fold(journal.settings());
      }
    } catch (IOException e) {
      // Doing without the mirror lets a full disk be cleared.
      if (!journal.current().isAppendable() || journal.current().isForeign) {
        throw e;
      }
      trouble("write the journal's mirror", e);
    }
  }

  /** Replaces the files that another user left, and that this one may not use. */
  public void takeOver() throws IOException {
    if (!ForeignFiles.in(layout).isEmpty()) {
      change(
          () -> {
            ForeignFiles.replace(layout, journal.notices::fault);
            if (!ForeignFiles.in(layout).isEmpty()) {
              compactor.foldAndMerge();
              sweeper.sweepAll();
            }
            return true;
          });
    }
  }

  /** Creates the store if it is missing, and saves a new limit. */
  public void establish(OptionalLong maxBytes) throws IOException {
    long wanted = maxBytes.orElse(journal.settings().maxBytes());
    if (journal.current().number != 0 && wanted == journal.settings().maxBytes()) {
      return;
    }
    journal.proposeLimit(wanted);
    change(
        () -> {
          if (maxBytes.isPresent() && wanted != journal.settings().maxBytes()) {
            compactor.fold(journal.settings().withMaxBytes(wanted));
            wrote = true;
          }
          return true;
        });
  }

  /** Collects what earlier processes left behind. A run that only hits never does. */
  void beginWriting() throws IOException {
    if (!wrote) {
      wrote = true;
      StoreDirectory.declare(layout);
      sweeper.sweepAll();
    }
  }

  void noteWritten() {
    wroteNotes = true;
  }

  public void saveHits() throws IOException {
    if (!hits.isEmpty()) {
      changeExisting(
          () -> {
            if (journal.current().state.recentTallies.total.results > 0 || usedAnOldRecentNote()) {
              compactor.foldAndMerge();
            }
            try (JournalState state = journal.copy()) {
              hits.save(state, layout);
            }
            return true;
          });
    }
  }

  /**
   * Only tables record uses. A note that was used soon after it was written is not worth a fold.
   */
  private boolean usedAnOldRecentNote() {
    for (Item note : journal.current().state.recent.values()) {
      if (hits.lastHit(note.key) > note.header("").createdAt() + FRESH_NOTE_MILLIS) {
        return true;
      }
    }
    return false;
  }

  public void sweep() throws IOException {
    changeExisting(
        () -> {
          sweeper.sweepAll();
          return true;
        });
  }

  /** Leaves the store quick to open and free of leftovers. */
  public void tidy() throws IOException {
    long unfolded = journal.current().appendedBytes();
    if ((wrote && unfolded > 0) || (wroteNotes && unfolded > UNFOLDED_NOTE_BYTES)) {
      changeExisting(
          () -> {
            journal.current().sync();
            compactor.foldAndMerge();
            return true;
          });
    }
    saveHits();
    if (sweeper.isUnfinished() || sweeper.seesLeftovers()) {
      sweep();
    }
  }

  /** Waits for the change that is under way, if any. */
  public void close() {
    closed = true;
    lock.close();
    journal.close();
  }
}
