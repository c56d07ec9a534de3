package dev.memostore.internal.disk;

import dev.memostore.MemoException;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Log;
import dev.memostore.internal.entry.Payload;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The on-disk map from keys to entries, which any number of threads and processes share.
 * docs/format.md describes its files.
 */
public final class Disk implements AutoCloseable {
  /** What opening may do. */
  public enum Access {
    /** Creates the store if it is missing. */
    CREATE,
    /** Never creates a store. */
    EXISTING,
    /** Writes nothing. A missing directory is an empty store. */
    READ_ONLY
  }

  /** Called with no lock of the store held, except for {@link #superseded}. */
  public interface Observer {
    /**
     * Tells within 100 ms of a removal through another {@code Disk}, never of an eviction. It may
     * name more than was removed.
     *
     * @param function null if everything was removed
     * @param key null if any entry of the function may be gone
     */
    void removed(@Nullable String function, @Nullable Key key);

    /** Tells that this {@code Disk} evicted a result to keep within a size. */
    void evicted(Header header);

    /** Tells of damage or I/O trouble that the store worked around. */
    void fault(String problemAndFix);

    /** Which results were computed by outdated code. Asked once a round; may read notes. */
    Predicate<Header> superseded();
  }

  /**
   * How to open a store.
   *
   * @param maxBytes a limit to save in the store; if empty, the saved one stands, at first 10 GiB
   */
  public record Options(Access access, OptionalLong maxBytes, Clock clock, Observer observer) {}

  /** What became of a result. */
  public enum Outcome {
    STORED,
    /** The entry, its function or the store was cleared after the mark. */
    CLEARED,
    TOO_LARGE
  }

  /** Sums over results. The bytes are those of their payloads. */
  public record Usage(long entries, long bytes, long computeNanos) {}

  /**
   * What {@link #verify} found, before any repair.
   *
   * @param entries the intact results
   * @param lostEntries at least this many results are unreadable
   */
  public record Report(long entries, long lostEntries, List<String> problems) {}

  private final Store store;
  private final Journal journal;
  private final Changes changes;
  private final Pruner pruner;
  private final Clock clock;
  private final Observer observer;
  private final Watcher watcher;
  private final AtomicBoolean closing = new AtomicBoolean();

  /** Held here, because the watcher refers to it only weakly. */
  private final Runnable follow = this::catchUp;

  private Disk(Store store, Options options) {
    this.store = store;
    journal = store.journal;
    clock = options.clock();
    observer = options.observer();
    changes = new Changes(store);
    pruner = new Pruner(store, clock);
    watcher = new Watcher(store, follow);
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
    Store store = new Store(StoreDirectory.prepare(dir, create, writable, files), writable, create);
    try {
      store.journal.reload();
    } catch (IOException e) {
      throw StoreDirectory.refusal(dir, e);
    }
    Disk disk = new Disk(store, options);
    try {
      if (writable) {
        store.establish(options.maxBytes());
      }
    } catch (IOException e) {
      // A full disk is a fault, which must not fail the job.
      disk.trouble("set up the store", e);
    }
    disk.deliver();
    disk.watcher.start();
    return disk;
  }

  public static boolean isStore(Path dir) {
    return StoreDirectory.isStore(dir);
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

  /** The real path. */
  public Path directory() {
    return journal.layout.root;
  }

  /** Returns the result, even if it has expired. Takes no lock and never throws. */
  public @Nullable Entry get(Key key) {
    StoredEntry entry = lookUp(key);
    if (entry == null) {
      deliver();
    }
    return entry == null || entry.item().isNote() ? null : entry;
  }

  private @Nullable StoredEntry lookUp(Key key) {
    try {
      return journal.get(key);
    } catch (InternalError e) {
      // How the JVM reports a failed read of a mapped file, if it does so at once.
      trouble("read a table", e);
      return null;
    }
  }

  /** Counts a hit, for eviction and {@link #lastUsed}. Saved every 30 s, on closing and at exit. */
  public void used(Entry entry) {
    if (store.isWritable()) {
      store.hits.add(entry.header().key(), clock.millis());
    }
  }

  /** Sees all that others have written so far. One system call if there is nothing. */
  public void catchUp() {
    try {
      journal.catchUp();
    } catch (IOException e) {
      trouble("read the journal", e);
    }
    deliver();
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
    Draft draft = changes.draft(header, false);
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
      deliver();
    }
  }

  /** Removes an entry, and bars running computations of it. Returns whether it was there. */
  public boolean remove(String function, Key key) throws IOException {
    return delivering(() -> changes.remove(function, key));
  }

  /** Removes a function's results and notes, and returns their space. */
  public void clear(String function) throws IOException {
    delivering(() -> changes.clear(function));
  }

  /** Removes all results and notes, and returns their space. The limit and the settings stay. */
  public void clear() throws IOException {
    delivering(() -> changes.clear(null));
  }

  /** The results of each function that has any, by name. */
  public Map<String, Usage> usage() {
    catchUp();
    Map<String, Usage> usage = new TreeMap<>();
    journal.talliesByName().forEach((function, tally) -> usage.put(function, usageOf(tally)));
    usage.values().removeIf(of -> of.entries() <= 0);
    return usage;
  }

  private static Usage usageOf(Tally tally) {
    return new Usage(tally.results, tally.resultBytes, tally.computeNanos);
  }

  /** Visits the results that are stored at the time of the call, in no particular order. */
  public void forEach(Consumer<Entry> action) {
    catchUp();
    try (State state = journal.copy()) {
      Scan.all(
          state,
          journal.layout,
          at -> {
            if (!at.item().isNote()) {
              action.accept(at.entry());
            }
          });
      journal.reportDamage(state);
    } catch (IOException e) {
      trouble("list the entries", e);
    }
    deliver();
  }

  /**
   * The time of the last hit, or else of creation, in epoch milliseconds. It is at most a second
   * early and a minute late, but hits that another process has not saved yet are unknown.
   */
  public long lastUsed(Entry entry) {
    Key key = entry.header().key();
    long last = Math.max(entry.header().createdAt(), store.hits.lastHit(key));
    try {
      Use use =
          entry instanceof StoredEntry stored && stored.use() != null
              ? stored.use()
              : journal.savedUse(key);
      return use.hits() > 0 ? Math.max(last, use.seconds() * 1000) : last;
    } catch (IOException e) {
      trouble("read the times of use", e);
      return last;
    }
  }

  /** Removes the results that pass the test, and returns their space. Writers wait meanwhile. */
  public Usage removeIf(Predicate<Entry> test) throws IOException {
    return usageOf(delivering(() -> pruner.removeIf(test)));
  }

  /** Evicts until the store takes at most so many bytes. The saved limit stays. */
  public Usage shrinkTo(long bytes, boolean dryRun) throws IOException {
    catchUp();
    if (dryRun) {
      return usageOf(pruner.preview(bytes, observer.superseded()));
    }
    store.checkWritable();
    return usageOf(
        delivering(() -> pruner.shrink(bytes, 0, observer::superseded, observer::evicted)));
  }

  /** The lengths of the store's files, measured now. */
  public long sizeOnDisk() {
    try {
      return StoreDirectory.size(journal.layout);
    } catch (IOException e) {
      trouble("measure the store", e);
      return journal.footprint();
    }
  }

  public long maxBytes() {
    return journal.settings().maxBytes();
  }

  /**
   * Checks every byte of the store.
   *
   * @param repair whether to drop what is unreadable afterwards
   * @param entriesChecked told the number of results checked so far, now and then
   */
  public Report verify(boolean repair, LongConsumer entriesChecked) throws IOException {
    if (repair || store.isClosed()) {
      store.checkWritable();
    }
    Verifier verifier = new Verifier(store, changes, entriesChecked);
    try {
      verifier.check();
      if (repair) {
        verifier.repair();
      }
    } finally {
      deliver();
    }
    return new Report(verifier.intact, verifier.lost, List.copyOf(verifier.problems));
  }

  /** Returns a note, or null if it is absent or damaged. */
  public byte @Nullable [] note(Key key) {
    StoredEntry entry = lookUp(key);
    while (entry != null && entry.item().isNote()) {
      try (InputStream in = entry.open()) {
        return in.readAllBytes();
      } catch (IOException e) {
        StoredEntry now = lookUpAfresh(key);
        if (now != null && now.item().blobId == entry.item().blobId) {
          trouble("read a note", e);
          return null;
        }
        entry = now; // It was replaced meanwhile.
      }
    }
    return null;
  }

  private @Nullable StoredEntry lookUpAfresh(Key key) {
    try {
      journal.catchUp();
    } catch (IOException e) {
      trouble("read the journal", e);
    }
    return lookUp(key);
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
      changes.updateNote(header, () -> update.apply(note(key)));
      enforceLimit();
    } finally {
      deliver();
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
    return known != null ? known : delivering(() -> changes.settingIfAbsent(name, value));
  }

  /** Folds the journal and saves the hits. Never throws; no entry depends on it. */
  @Override
  public void close() {
    if (closing.getAndSet(true)) {
      return;
    }
    try {
      journal.catchUp();
      if (store.isWritable() && journal.current().number != 0) {
        store.tidy();
        if (store.hasWritten()) {
          enforceLimit();
        }
      }
    } catch (IOException | RuntimeException e) {
      trouble("tidy the store", e);
    } finally {
      store.close();
      watcher.wake();
    }
    deliver();
  }

  /** What was to be written has been written, so trouble here is only reported. */
  private void enforceLimit() {
    try {
      pruner.enforceLimit(observer::superseded, observer::evicted);
    } catch (IOException e) {
      if (!store.isClosed()) {
        trouble("evict entries", e);
      }
    }
  }

  private void trouble(String doing, Throwable cause) {
    journal.notices.trouble(doing, directory(), cause);
  }

  private <T> T delivering(StoreLock.Work<T> work) throws IOException {
    try {
      return work.run();
    } finally {
      deliver();
    }
  }

  private void deliver() {
    Notices notices = journal.notices;
    if ((notices.removals.isEmpty() && notices.faults.isEmpty()) || store.isLockedByCaller()) {
      return;
    }
    try {
      for (Removal each = notices.removals.poll(); each != null; each = notices.removals.poll()) {
        observer.removed(each.scope() == Removal.Scope.ALL ? null : each.function(), each.key());
      }
      for (String fault = notices.faults.poll(); fault != null; fault = notices.faults.poll()) {
        observer.fault(fault);
      }
    } catch (RuntimeException e) {
      Log.warn("An observer of the store in " + directory() + " failed: " + e);
    }
  }
}
