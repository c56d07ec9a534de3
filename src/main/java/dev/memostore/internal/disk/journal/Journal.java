package dev.memostore.internal.disk.journal;

import dev.memostore.internal.disk.file.ForeignFiles;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.table.EntryUse;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.disk.table.StoredEntry;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.Tally;
import dev.memostore.internal.disk.table.UseFile;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Keeps this process's view of a store current, from one generation to the next. Reading takes no
 * file lock and writes nothing. The monitor is held only briefly, never across a sync or a merge.
 */
public final class Journal implements AutoCloseable {
  private static final int MAX_LOADS = 100;

  public final StoreFiles layout;
  public final PendingEvents notices = new PendingEvents();
  public final RemovalLog removals = new RemovalLog(notices);

  private volatile Generation current;
  private volatile boolean closed;

  /** Outlives the store, so that one that is made again has the same limit and encryption salt. */
  private volatile StoreSettings lastSettings = StoreSettings.DEFAULT;

  public Journal(StoreFiles layout) {
    this.layout = layout;
    current = Generation.none(layout, List.of());
  }

  /** Its tables are safe to touch only through {@link #find} and {@link #copy}. */
  public Generation current() {
    return current;
  }

  public StoreSettings settings() {
    return lastSettings;
  }

  /** Sets the limit with which a missing store is to be created. */
  public synchronized void proposeLimit(long maxBytes) {
    if (current.number == 0) {
      lastSettings = lastSettings.withMaxBytes(maxBytes);
    }
  }

  /** Looks a key up without a lock. Returns null if it is absent or damaged. */
  public @Nullable StoredEntry get(Key key) {
    while (true) {
      Generation generation = current;
      int stripe = generation.readers.enter();
      if (stripe >= 0) {
        JournalState.Place place;
        try {
          place = generation.state.find(key, false);
        } finally {
          generation.readers.leave(stripe);
        }
        if (place == null) {
          reportDamage(generation.state);
          return null;
        }
        String function = generation.state.functions.name(place.item().function);
        return function == null
            ? null
            : new StoredEntry(layout, place.item(), place.item().header(function), null);
      }
    }
  }

  public synchronized JournalState.@Nullable Place find(Key key, boolean careful) {
    return current.state.find(key, careful);
  }

  public synchronized JournalState copy() {
    return current.state.copy();
  }

  public synchronized Map<String, Tally> talliesByName() {
    Map<String, Tally> named = new HashMap<>();
    FunctionIds functions = current.state.functions;
    current.state.tallies().byFunction.forEach((id, tally) -> named.put(functions.name(id), tally));
    named.remove(null);
    return named;
  }

  public EntryUse savedUse(Key key) throws IOException {
    JournalState.Place place = find(key, false);
    if (place == null || place.table() == 0) {
      return EntryUse.NONE;
    }
    try (UseFile uses = new UseFile(layout, place.table())) {
      return uses.get(place.ordinal());
    }
  }

  public synchronized long footprint() {
    return current.footprint();
  }

  public void catchUp() throws IOException {
    if (!current.isUpToDate()) {
      synchronized (this) {
        if (!closed && !current.follow(removals)) {
          reload();
        }
      }
    }
  }

  /** Reads the state afresh from the files. */
  public synchronized void reload() throws IOException {
    if (!closed) {
      load();
      for (String problem : current.problems) {
        notices.damage(problem);
      }
      reportDamage(current.state);
      reportUnmapped();
    }
  }

  private void reportUnmapped() {
    for (Table table : current.state.tables) {
      IOException failure = table.file.mapFailure();
      if (failure != null) {
        notices.fault(
            "Cannot map the tables in %s into memory (%s), so hits from disk are slower. Keep the store on a file system that has memory maps, and check ulimit -v."
                .formatted(layout.root, failure.getMessage()));
      }
    }
  }

  private void load() throws IOException {
    Generation previous = current;
    // To this release, the files of a later one could look like damage that it should repair.
    String newer = layout.newerFormat();
    Generation next = newer == null ? loadSettled() : Generation.none(layout, List.of());
    JournalState state = next.state;
    if (state.settings.storeId() != 0) {
      lastSettings = state.settings;
    } else if (newer != null) {
      notices.fault("The store in " + layout.root + " is no longer used: " + newer);
    } else if (next.number == 0 && previous.number != 0) {
      notices.fault(
          "The store in %s was deleted while it was open. Its results are computed again."
              .formatted(layout.root));
    }
    current = next;
    removals.resume(state.settings.storeId(), state.removalCount, next.takeReplayedRemovals());
    previous.close();
  }

  /** A file that seems lost may only have been replaced by a writer while it was being read. */
  private Generation loadSettled() throws IOException {
    for (int attempt = 1; ; attempt++) {
      long number = layout.currentGeneration();
      Generation loaded =
          number == 0 ? Generation.missing(layout) : Generation.load(layout, number, current.state);
      boolean suspect = number == 0 || !loaded.problems.isEmpty();
      for (Table table : loaded.state.tables) {
        suspect |= table.file.isDamaged() && current.state.table(table.file.id) == null;
      }
      if (!suspect || loaded.isUnchanged() || attempt == MAX_LOADS) {
        return loaded;
      }
      loaded.close();
    }
  }

  public void reportDamage(JournalState state) {
    for (Table table : state.tables) {
      if (table.file.isDamaged()) {
        notices.damage(damageIn(table));
      }
    }
  }

  public String damageIn(Table table) {
    return ForeignFiles.describeLoss(
        layout.file(table.file.id, StoreFiles.TABLE), "is damaged or missing");
  }

  /** Needs the store's lock, as do all methods that write. */
  synchronized void append(byte[] record, byte @Nullable [] copy) throws IOException {
    if (!current.isAppendable()) {
      throw new IOException("The store in " + layout.root + " was deleted or damaged just now.");
    }
    current.append(record, copy, removals);
  }

  /** The id of a function, which is defined if it is new. */
  public synchronized int functionId(String name) throws IOException {
    Integer known = current.state.functions.id(name);
    if (known != null) {
      return known;
    }
    int id = current.state.functions.nextId();
    byte[] record = JournalState.functionRecord(id, name);
    append(record, record);
    return id;
  }

  public synchronized void announce(Removal.Scope scope, String function, @Nullable Key key)
      throws IOException {
    byte[] record =
        JournalState.removalRecord(
            new Removal(current.state.removalCount + 1, scope, function, key));
    append(record, record);
  }

  /** Puts {@code item} in the place of {@code old}. Either may be absent. */
  public void replace(Key key, JournalState.@Nullable Place old, @Nullable Item item)
      throws IOException {
    // An old note in the journal may come back after damage; an old result may not.
    boolean mirrored = old != null && (old.table() != 0 || !old.item().isNote());
    append(
        JournalState.putRecord(old, key, item),
        mirrored ? JournalState.putRecord(old, key, null) : null);
  }

  /** If no item lives, frees the space of the journal's records, and returns true. */
  public synchronized boolean cutIfEmpty() throws IOException {
    if (!current.isAppendable()
        || !current.state.recent.isEmpty()
        || !current.state.tables.isEmpty()) {
      return false;
    }
    current.cutToSnapshot();
    load();
    return true;
  }

  /** Makes {@code next}, which derives from a copy of the current state, the state of the store. */
  public void commit(long number, JournalState next) throws IOException {
    Generation previous = current;
    if (previous.state.settings.storeId() == 0 && next.tables.isEmpty()) {
      next.settings = next.settings.withStoreId(number);
    } else if (previous.state.settings.storeId() != next.settings.storeId()) {
      throw new IOException("The store in " + layout.root + " was deleted just now.");
    }
    try {
      previous.writeSuccessor(number, next.snapshotRecord());
    } catch (IOException e) {
      catchUp(); // Readers may have seen the seal, so it must not be overwritten.
      throw e;
    }
    reload();
  }

  @Override
  public synchronized void close() {
    closed = true;
    Generation last = current;
    current = Generation.none(layout, List.of());
    last.close();
  }
}
