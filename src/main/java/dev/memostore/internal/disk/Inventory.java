package dev.memostore.internal.disk;

import dev.memostore.internal.disk.eviction.Pruner;
import dev.memostore.internal.disk.file.StoreDirectory;
import dev.memostore.internal.disk.journal.ItemScan;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.table.EntryUse;
import dev.memostore.internal.disk.table.StoredEntry;
import dev.memostore.internal.disk.write.ItemWriter;
import dev.memostore.internal.disk.write.Transactions;
import dev.memostore.internal.disk.write.Verifier;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What is done to all of a store's results at once: counting, listing, pruning and verifying. */
public final class Inventory {
  /**
   * What {@link #verify} found, before any repair.
   *
   * @param entries the intact results
   * @param lostEntries at least this many results are unreadable
   */
  public record Report(long entries, long lostEntries, List<String> problems) {}

  private final Transactions store;
  private final Journal journal;
  private final ItemWriter changes;
  private final Pruner pruner;

  Inventory(Transactions store, ItemWriter changes, Pruner pruner) {
    this.store = store;
    this.changes = changes;
    this.pruner = pruner;
    journal = store.journal;
  }

  /** The results of each function that has any, by name. */
  public Map<String, Usage> usage() {
    store.catchUp();
    Map<String, Usage> usage = new TreeMap<>();
    journal.talliesByName().forEach((function, tally) -> usage.put(function, Usage.of(tally)));
    usage.values().removeIf(of -> of.entries() <= 0);
    return usage;
  }

  /** Of one function, or of all for null. */
  public Usage usage(@Nullable String function) {
    Map<String, Usage> all = usage();
    return function == null
        ? all.values().stream().reduce(Usage.NONE, Usage::plus)
        : all.getOrDefault(function, Usage.NONE);
  }

  /** Visits the results that are stored at the time of the call, in no particular order. */
  public void forEach(Consumer<Entry> action) {
    forEach(false, action);
  }

  private void forEach(boolean notes, Consumer<Entry> action) {
    store.catchUp();
    try (JournalState state = journal.copy()) {
      ItemScan.all(
          state,
          journal.layout,
          at -> {
            if (at.item().isNote() == notes) {
              action.accept(at.entry());
            }
          });
      journal.reportDamage(state);
    } catch (IOException e) {
      store.trouble("list the entries", e);
    }
    store.deliver();
  }

  /**
   * The time of the last hit, or else of creation, in epoch milliseconds. It is at most a second
   * early and a minute late, but hits that another process has not saved yet are unknown.
   */
  public long lastUsed(Entry entry) {
    Key key = entry.header().key();
    long last = Math.max(entry.header().createdAt(), store.hits.lastHit(key));
    try {
      EntryUse use =
          entry instanceof StoredEntry stored && stored.use() != null
              ? stored.use()
              : journal.savedUse(key);
      return use.hits() > 0 ? Math.max(last, use.seconds() * 1000) : last;
    } catch (IOException e) {
      store.trouble("read the times of use", e);
      return last;
    }
  }

  /** Removes the results that pass the test, and returns their space. Writers wait meanwhile. */
  public Usage removeIf(Predicate<Entry> test) throws IOException {
    return Usage.of(store.delivering(() -> pruner.removeIf(false, test)));
  }

  /** As {@link #removeIf}, for notes. Returns their number. */
  public long removeNotesIf(Predicate<Entry> test, boolean dryRun) throws IOException {
    if (!dryRun) {
      return store.delivering(() -> pruner.removeIf(true, test)).items();
    }
    long[] count = {0};
    forEach(true, note -> count[0] += test.test(note) ? 1 : 0);
    return count[0];
  }

  /** Evicts until the store takes at most so many bytes. The saved limit stays. */
  public Usage shrinkTo(long bytes, boolean dryRun) throws IOException {
    store.catchUp();
    if (dryRun) {
      return Usage.of(pruner.preview(bytes, store.observer.superseded()));
    }
    store.checkWritable();
    return Usage.of(
        store.delivering(
            () -> pruner.shrink(bytes, 0, store.observer::superseded, store.observer::evicted)));
  }

  /** The lengths of the store's files, measured now. */
  public long sizeOnDisk() {
    try {
      return StoreDirectory.size(journal.layout);
    } catch (IOException e) {
      store.trouble("measure the store", e);
      return journal.footprint();
    }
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
      store.deliver();
    }
    return new Report(verifier.intact, verifier.lost, List.copyOf(verifier.problems));
  }
}
