package dev.memostore.internal.disk;

import dev.memostore.MemoException;
import dev.memostore.internal.disk.eviction.Pruner;
import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.NetworkMounts;
import dev.memostore.internal.disk.file.StoreDirectory;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.Generation;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.table.StoredEntry;
import dev.memostore.internal.disk.write.ItemWriter;
import dev.memostore.internal.disk.write.JournalFollower;
import dev.memostore.internal.disk.write.PayloadSpool;
import dev.memostore.internal.disk.write.Transactions;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Payload;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The on-disk map from keys to entries, which any number of threads and processes share.
 * docs/format.md describes its files.
 */
public final class Disk implements AutoCloseable {
  private static final String SETTING_UP = "set up the store";

  /** What opening may do. */
  public enum Access {
    /** Creates the store if it is missing. One that this user cannot change is opened read-only. */
    CREATE,
    /** Never creates a store. */
    EXISTING,
    /** Writes nothing. A missing directory is an empty store. */
    READ_ONLY
  }

  /**
   * How to open a store.
   *
   * @param maxBytes a limit to save in the store; if empty, the saved one stands, at first 10 GiB
   */
  public record Options(Access access, OptionalLong maxBytes, Clock clock, DiskListener observer) {}

  /** What became of a result. */
  public enum Outcome {
    STORED,
    /** The entry, its function or the store was cleared after the mark. */
    CLEARED,
    TOO_LARGE
  }

  private final Transactions store;
  private final Journal journal;
  private final ItemWriter changes;
  private final Pruner pruner;
  private final Clock clock;
  private final JournalFollower follower;
  private final AtomicBoolean closing = new AtomicBoolean();

  private Disk(Transactions store, Options options) {
    this.store = store;
    journal = store.journal;
    clock = options.clock();
    changes = new ItemWriter(store);
    pruner = new Pruner(store, clock);
    follower = new JournalFollower(store);
  }

  /**
   * Opens a store. A lower limit takes effect with the first write, or on closing.
   *
   * @throws MemoException if the directory cannot be a store; nothing has been changed then
   */
  public static Disk open(Path dir, Options options) {
    return open(dir, options, new FileOps());
  }

  static Disk open(Path dir, Options options, FileOps files) {
    if (options.maxBytes().orElse(1) <= 0) {
      throw new MemoException(
          "The size limit of a store must be positive, but is "
              + options.maxBytes().getAsLong()
              + ".");
    }
    boolean create = options.access() == Access.CREATE;
    boolean writable = options.access() != Access.READ_ONLY;
    StoreFiles layout = StoreDirectory.prepare(dir, create, writable, files);
    Transactions store;
    try {
      String whyReadOnly = writable ? StoreDirectory.whyReadOnly(layout, !create) : null;
      store = new Transactions(layout, writable && whyReadOnly == null, create, options.observer());
      for (String warning : Arrays.asList(whyReadOnly, NetworkMounts.warningFor(layout))) {
        if (warning != null) {
          store.journal.notices.fault(warning);
        }
      }
      store.journal.reload();
    } catch (IOException e) {
      throw StoreDirectory.refusal(dir, e);
    }
    Disk disk = new Disk(store, options);
    try {
      if (store.isWritable()) {
        store.takeOver();
        store.establish(options.maxBytes());
      }
    } catch (IOException e) {
      // A full disk is a fault, which must not fail the job.
      store.trouble(SETTING_UP, e);
    }
    store.deliver();
    disk.follower.start();
    return disk;
  }

  public static boolean isStore(Path dir) {
    return StoreDirectory.isStore(dir);
  }

  /** Whether a file in the directory of a store is the store's, and not the user's. */
  public static boolean isOwnFile(Path file) throws IOException {
    return StoreDirectory.isOwn(file);
  }

  /**
   * Deletes the store's own files, and the directory if it is then empty. A directory that is
   * missing or holds no store is left as it is.
   *
   * @throws MemoException if a file cannot be deleted, or the store has a newer format
   */
  public static void delete(Path dir) {
    StoreDirectory.delete(dir, new FileOps());
  }

  public boolean isWritable() {
    return store.isWritable();
  }

  /** The real path. */
  public Path directory() {
    return journal.layout.root;
  }

  /** Returns the result, even if it has expired. Takes no lock and never throws. */
  public @Nullable Entry get(Key key) {
    StoredEntry entry = lookUp(key);
    if (entry == null) {
      store.deliver();
    }
    return entry == null || entry.item().isNote() ? null : entry;
  }

  private @Nullable StoredEntry lookUp(Key key) {
    try {
      return journal.get(key);
    } catch (InternalError e) {
      // How the JVM reports a failed read of a mapped file, if it does so at once.
      store.trouble("read a table", e);
      return null;
    }
  }

  /**
   * Counts a hit, for eviction and the time of last use. Saved every 30 s, on closing and at exit.
   */
  public void used(Entry entry) {
    if (store.isWritable()) {
      store.hits.add(entry.header().key(), clock.millis());
    }
  }

  /** Sees all that others have written so far. One system call if there is nothing. */
  public void catchUp() {
    store.catchUp();
  }

  /** Differs whenever this process has seen a change to the store. Reads no file. */
  public long version() {
    Generation current = journal.current();
    return current.number << 40 ^ current.appendedBytes();
  }

  /** To be taken after {@link #catchUp} and before computing. */
  public long mark() {
    return journal.removals.mark();
  }

  /** Whether a removal that this process has seen since the mark covers the entry. */
  public boolean removedSince(long mark, String function, Key key) {
    return journal.removals.since(mark, function, key);
  }

  /**
   * Stores a result in the place of any other with its key, and syncs once 100 ms of computation
   * are unsynced. The payload runs with no lock held; what it throws passes through.
   */
  public Outcome put(Header header, Payload payload, long mark) throws IOException {
    PayloadSpool draft = changes.draft(header, false);
    try {
      if (!draft.fill(payload)) {
        return Outcome.TOO_LARGE;
      }
      if (!changes.put(draft, mark)) {
        return Outcome.CLEARED;
      }
      enforceLimit();
      return Outcome.STORED;
    } finally {
      draft.discard();
      store.deliver();
    }
  }

  /** Removes an entry, and bars running computations of it. Returns whether it was there. */
  public boolean remove(String function, Key key) throws IOException {
    return store.delivering(() -> changes.remove(function, key));
  }

  /**
   * Removes the results and notes of one function, or of all for null, and returns their space. The
   * limit and the settings stay.
   */
  public void clear(@Nullable String function) throws IOException {
    store.delivering(() -> changes.clear(function));
  }

  public long maxBytes() {
    return journal.settings().maxBytes();
  }

  public Inventory inventory() {
    return new Inventory(store, changes, pruner);
  }

  /**
   * Returns a note, or null if it is absent or damaged. That is a use of a note without an owner.
   */
  public byte @Nullable [] note(Key key) {
    StoredEntry entry = lookUp(key);
    if (entry != null && entry.item().isNote() && entry.header().function().isEmpty()) {
      used(entry);
    }
    return read(key, entry);
  }

  private byte @Nullable [] read(Key key, @Nullable StoredEntry found) {
    StoredEntry entry = found;
    while (entry != null && entry.item().isNote()) {
      try (InputStream in = entry.open()) {
        return in.readAllBytes();
      } catch (IOException e) {
        store.catchUp();
        StoredEntry now = lookUp(key);
        if (now != null && now.item().blobId == entry.item().blobId) {
          store.trouble("read a note", e);
          return null;
        }
        entry = now; // It was replaced meanwhile.
      }
    }
    return null;
  }

  /**
   * Changes a note, atomically across processes. Null stands for an absent note.
   *
   * @param function whose clearing removes the note; empty for none
   * @param update runs under the store's lock
   */
  public void updateNote(String function, Key key, UnaryOperator<byte @Nullable []> update)
      throws IOException {
    try {
      Header header = new Header(key, function, 0, clock.millis(), 0, Header.NEVER);
      changes.updateNote(header, () -> update.apply(read(key, lookUp(key))));
      enforceLimit();
    } finally {
      store.deliver();
    }
  }

  public byte @Nullable [] setting(String name) throws IOException {
    journal.catchUp();
    byte[] value = journal.settings().named().get(name);
    return value == null ? null : value.clone();
  }

  /** Saves a setting durably unless there is one, and returns the value that stands. */
  public byte[] settingIfAbsent(String name, byte[] value) throws IOException {
    byte[] known = setting(name);
    return known != null ? known : store.delivering(() -> changes.settingIfAbsent(name, value));
  }

  /** As {@link #settingIfAbsent}, but a failure is reported as a fault, and gives null. */
  public byte @Nullable [] trySetting(String name, byte[] value) {
    try {
      return settingIfAbsent(name, value);
    } catch (IOException e) {
      store.trouble(SETTING_UP, e);
      store.deliver();
      return null;
    }
  }

  /** Folds the journal and saves the hits and notes. Never throws; no entry depends on it. */
  @Override
  public void close() {
    if (closing.getAndSet(true)) {
      return;
    }
    try {
      journal.catchUp();
      if (store.isWritable() && journal.current().number != 0) {
        store.observer.saveNotes();
        store.tidy();
        if (store.hasWritten()) {
          enforceLimit();
        }
      }
    } catch (IOException | RuntimeException e) {
      store.trouble("tidy the store", e);
    } finally {
      store.close();
      follower.wake();
    }
    store.deliver();
  }

  /** What was to be written has been written, so trouble here is only reported. */
  private void enforceLimit() {
    try {
      pruner.enforceLimit(store.observer::superseded, store.observer::evicted);
    } catch (IOException e) {
      if (!store.isClosed()) {
        store.trouble("evict entries", e);
      }
    }
  }
}
