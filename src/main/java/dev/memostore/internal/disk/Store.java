package dev.memostore.internal.disk;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** All changes to a store's entries and settings, each under the store's lock. */
final class Store {
  private static final long SYNC_NANOS = 100_000_000;

  /** If folding keeps failing, entries are refused from here on. */
  private static final long MAX_UNFOLDED_BYTES = 32 << 20;

  private static final int MAX_NAME_LENGTH = 64 * 1024;

  final Journal journal;
  final Hits hits = new Hits();
  final Sweeper sweeper;
  final Compactor compactor;

  private final Layout layout;
  private final StoreLock lock;
  private final boolean writable;
  private final boolean recreates;
  private volatile boolean closed;
  private volatile boolean wrote;

  // Guarded by the lock.
  private long unsyncedNanos;
  private long failedFoldOf;
  private long failedFoldAt;

  /**
   * Touches no file.
   *
   * @param recreates whether a store that is missing is created
   */
  Store(Layout layout, boolean writable, boolean recreates) {
    this.layout = layout;
    this.writable = writable;
    this.recreates = recreates;
    lock = new StoreLock(layout);
    journal = new Journal(layout);
    sweeper = new Sweeper(journal);
    compactor = new Compactor(journal, sweeper);
  }

  boolean isClosed() {
    return closed;
  }

  boolean isWritable() {
    return writable;
  }

  boolean isLockedByCaller() {
    return Thread.holdsLock(lock);
  }

  boolean hasWritten() {
    return wrote;
  }

  void checkWritable() throws IOException {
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
  <T> T changeExisting(StoreLock.Work<T> work) throws IOException {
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
    journal.reload(); // What was read without the lock may have been a passing state.
    if (journal.current().number == 0) {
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
      if (!journal.current().isAppendable()) {
        throw e;
      }
      journal.notices.trouble("write the journal's mirror", layout.root, e);
    }
  }

  /** Creates the store if it is missing, and saves a new limit. */
  void establish(OptionalLong maxBytes) throws IOException {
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

  Draft draft(Header header, boolean note) throws IOException {
    checkWritable();
    if (header.function().length() > MAX_NAME_LENGTH) {
      throw new IOException("A function's name may have " + MAX_NAME_LENGTH + " characters.");
    }
    // The name goes into each copy of the snapshot, and the rest is a table's and an item's header.
    long overhead = journal.current().fixedBytes() + 3L * header.function().length() + 384;
    long maxSize = journal.settings().maxBytes() - overhead;
    return new Draft(header, note, maxSize, () -> change(() -> new PartFile(layout, header)));
  }

  /** Stores a filled draft, unless its entry was removed after the mark. */
  boolean put(Draft draft, long mark) throws IOException {
    Header header = draft.header;
    return change(
        () -> {
          if (journal.removals.since(mark, header.function(), header.key())) {
            return false;
          }
          add(draft);
          return true;
        });
  }

  void updateNote(Header header, Supplier<byte @Nullable []> newValue) throws IOException {
    changeExisting(
        () -> {
          byte[] value = newValue.get();
          if (value == null) {
            delete(header.key());
          } else {
            addNote(header, value);
          }
          return true;
        });
  }

  private void addNote(Header header, byte[] value) throws IOException {
    Draft draft = draft(header, true);
    try {
      if (!draft.fill(out -> out.write(value))) {
        throw new IOException("A note does not fit into the store. Raise maxDiskBytes.");
      }
      add(draft);
    } finally {
      draft.discard();
    }
  }

  private void add(Draft draft) throws IOException {
    beginWriting();
    if (journal.current().appendedBytes() > MAX_UNFOLDED_BYTES) {
      compactor.foldRecent();
    }
    Key key = draft.header.key();
    int function = journal.functionId(draft.header.function());
    Item item = draft.finish(function, journal.settings().inflation());
    State.Place old = journal.find(key, false);
    try {
      journal.replace(key, old, item);
    } catch (IOException e) {
      deleteBlob(item);
      throw e;
    }
    unsyncedNanos += Math.max(0, Math.min(SYNC_NANOS, item.computeNanos()));
    if (unsyncedNanos >= SYNC_NANOS || (old != null && old.item().isBlob())) {
      sync();
    }
    if (old != null) {
      deleteBlob(old.item());
    }
    foldIfDue();
  }

  /** Collects what earlier processes left behind. A process that only reads never does. */
  private void beginWriting() throws IOException {
    if (!wrote) {
      wrote = true;
      StoreDirectory.declare(layout);
      sweeper.sweepAll();
    }
  }

  /** The entry is stored already, so a failure here is only reported, and not retried at once. */
  private void foldIfDue() {
    Generation generation = journal.current();
    long unfolded = generation.appendedBytes();
    long sinceFailure = unfolded - (failedFoldOf == generation.number ? failedFoldAt : 0);
    if (sinceFailure >= compactor.foldBytes()) {
      try {
        compactor.foldAndMerge();
      } catch (IOException e) {
        failedFoldOf = generation.number;
        failedFoldAt = unfolded;
        journal.notices.trouble("write a table", layout.root, e);
      }
    }
  }

  boolean remove(String function, Key key) throws IOException {
    return change(
        () -> {
          beginWriting();
          journal.announce(Removal.Scope.ENTRY, function, key);
          boolean found = delete(key);
          sync();
          foldIfDue();
          return found;
        });
  }

  /** Needs the lock. Kills every copy of the key: after damage there can be several. */
  boolean delete(Key key) throws IOException {
    boolean found = false;
    for (State.Place old = journal.find(key, true); old != null; old = journal.find(key, true)) {
      found = true;
      journal.replace(key, old, null);
      if (old.item().isBlob()) {
        sync();
        deleteBlob(old.item());
      }
    }
    return found;
  }

  /** Clears a function, or with null, everything. */
  boolean clear(@Nullable String function) throws IOException {
    return change(
        () -> {
          Removal.Scope scope = function == null ? Removal.Scope.ALL : Removal.Scope.FUNCTION;
          String name = function == null ? "" : function;
          try {
            journal.announce(scope, name, null);
          } catch (IOException diskFull) {
            // The mirror is the one file that can go without loss. The fold below writes a new one.
            layout.files.tryDelete(layout.file(journal.current().number, Layout.MIRROR));
            journal.announce(scope, name, null);
          }
          sync();
          // Whole files go first, which makes room for the rewriting on a full disk.
          journal.reload();
          sweeper.sweepAll();
          wrote = true;
          compactor.foldAndMerge();
          return true;
        });
  }

  byte[] settingIfAbsent(String name, byte[] value) throws IOException {
    return change(
        () -> {
          if (!journal.settings().named().containsKey(name)) {
            compactor.fold(journal.settings().with(name, value));
          }
          return Objects.requireNonNull(journal.settings().named().get(name)).clone();
        });
  }

  void saveHits() throws IOException {
    if (!hits.isEmpty()) {
      changeExisting(
          () -> {
            if (!journal.current().state.recent.isEmpty()) {
              compactor.foldAndMerge();
            }
            try (State state = journal.copy()) {
              hits.save(state, layout);
            }
            return true;
          });
    }
  }

  void sweep() throws IOException {
    changeExisting(
        () -> {
          sweeper.sweepAll();
          return true;
        });
  }

  /** Leaves the store quick to open and free of leftovers. */
  void tidy() throws IOException {
    if (wrote && journal.current().appendedBytes() > 0) {
      changeExisting(
          () -> {
            sync();
            compactor.foldAndMerge();
            return true;
          });
    }
    saveHits();
    if (sweeper.isUnfinished() || sweeper.seesLeftovers()) {
      sweep();
    }
  }

  void sync() throws IOException {
    journal.current().sync();
    unsyncedNanos = 0;
  }

  private void deleteBlob(Item item) {
    if (item.isBlob()) {
      sweeper.delete(layout.blob(item.key, item.blobId));
    }
  }

  /** Waits for the change that is under way, if any. */
  void close() {
    closed = true;
    lock.close();
    journal.close();
  }
}
