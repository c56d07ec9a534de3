package dev.memostore.internal.disk.write;

import dev.memostore.internal.disk.blob.PartFile;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.Generation;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.journal.Removal;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Adds and removes entries, notes and settings, in the order that a crash cannot hurt. */
public final class ItemWriter {
  private static final long SYNC_NANOS = 100_000_000;

  /** If folding keeps failing, entries are refused from here on. */
  private static final long MAX_UNFOLDED_BYTES = 32 << 20;

  private static final int MAX_NAME_LENGTH = 64 * 1024;

  private final Transactions store;
  private final Journal journal;
  private final StoreFiles layout;
  private final UnusedFileSweeper sweeper;
  private final Compactor compactor;

  // Guarded by the store's lock.
  private long unsyncedNanos;
  private long failedFoldOf;
  private long failedFoldAt;

  public ItemWriter(Transactions store) {
    this.store = store;
    journal = store.journal;
    layout = journal.layout;
    sweeper = store.sweeper;
    compactor = store.compactor;
  }

  public PayloadSpool draft(Header header, boolean note) throws IOException {
    store.checkWritable();
    if (header.function().length() > MAX_NAME_LENGTH) {
      throw new IOException("A function's name may have " + MAX_NAME_LENGTH + " characters.");
    }
    // The name goes into each copy of the snapshot, and the rest is a table's and an item's header.
    long overhead = journal.current().fixedBytes() + 3L * header.function().length() + 384;
    long maxSize = journal.settings().maxBytes() - overhead;
    return new PayloadSpool(
        header, note, maxSize, () -> store.change(() -> new PartFile(layout, header)));
  }

  /** Stores a filled draft, unless its entry was removed after the mark. */
  public boolean put(PayloadSpool draft, long mark) throws IOException {
    Header header = draft.header;
    return store.change(
        () -> {
          if (journal.removals.since(mark, header.function(), header.key())) {
            return false;
          }
          store.beginWriting();
          add(draft);
          return true;
        });
  }

  public void updateNote(Header header, Supplier<byte @Nullable []> newValue) throws IOException {
    store.changeExisting(
        () -> {
          store.noteWritten();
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
    PayloadSpool draft = draft(header, true);
    try {
      if (!draft.fill(out -> out.write(value))) {
        throw new IOException("A note does not fit into the store. Raise maxDiskBytes.");
      }
      add(draft);
    } finally {
      draft.discard();
    }
  }

  private void add(PayloadSpool draft) throws IOException {
    if (journal.current().appendedBytes() > MAX_UNFOLDED_BYTES) {
      compactor.foldRecent();
    }
    Key key = draft.header.key();
    int function = journal.functionId(draft.header.function());
    Item item = draft.finish(function, journal.settings().inflation());
    JournalState.Place old = journal.find(key, false);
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
        store.trouble("write a table", e);
      }
    }
  }

  public boolean remove(String function, Key key) throws IOException {
    return store.change(
        () -> {
          store.beginWriting();
          boolean found = delete(key);
          // Second, or a process that hears of it could read the entry back into its memory.
          journal.announce(Removal.Scope.ENTRY, function, key);
          sync();
          foldIfDue();
          return found;
        });
  }

  /** Needs the lock. Kills every copy of the key: after damage there can be several. */
  boolean delete(Key key) throws IOException {
    boolean found = false;
    for (JournalState.Place old = journal.find(key, true);
        old != null;
        old = journal.find(key, true)) {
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
  public boolean clear(@Nullable String function) throws IOException {
    return store.change(
        () -> {
          Removal.Scope scope = function == null ? Removal.Scope.ALL : Removal.Scope.FUNCTION;
          String name = function == null ? "" : function;
          try {
            journal.announce(scope, name, null);
          } catch (IOException diskFull) {
            // The mirror is the one file that can go without loss. The fold below writes a new one.
            layout.files.tryDelete(layout.file(journal.current().number, StoreFiles.MIRROR));
            journal.announce(scope, name, null);
          }
          sync();
          // Whole files go first, which makes room for the rewriting on a full disk.
          journal.reload();
          sweeper.sweepAll();
          foldAfterClearing(scope, name);
          return true;
        });
  }

  private void foldAfterClearing(Removal.Scope scope, String function) throws IOException {
    try {
      compactor.foldAndMerge();
    } catch (IOException diskFull) {
      // The journal itself may hold the last free bytes. If all in it is dead and all else deleted,
      // cutting it can bring nothing back.
      if (sweeper.isUnfinished() || !journal.cutIfEmpty()) {
        throw diskFull;
      }
      compactor.foldAndMerge();
      journal.announce(
          scope, function, null); // Again, for those who had not read it before the cut.
    }
  }

  public byte[] settingIfAbsent(String name, byte[] value) throws IOException {
    return store.change(
        () -> {
          if (!journal.settings().named().containsKey(name)) {
            compactor.fold(journal.settings().with(name, value));
          }
          return Objects.requireNonNull(journal.settings().named().get(name)).clone();
        });
  }

  private void sync() throws IOException {
    journal.current().sync();
    unsyncedNanos = 0;
  }

  private void deleteBlob(Item item) {
    if (item.isBlob()) {
      sweeper.delete(layout.blob(item.key, item.blobId));
    }
  }
}
