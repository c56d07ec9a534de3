package dev.memostore.internal.disk.eviction;

import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.ItemScan;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.journal.Removal;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.Tally;
import dev.memostore.internal.disk.write.Transactions;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import java.io.IOException;
import java.time.Clock;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Removes entries in bulk, by eviction or by a test, and returns their space. */
public final class Pruner {
  /** Evicting a tenth of the limit at a time keeps the cost of rewriting tables in proportion. */
  private static final int ROOM_SHARE = 10;

  /** Bounded, because the evicting thread calls an observer, which might wait for this one. */
  private static final long PATIENCE_NANOS = 1_000_000_000;

  /** Decides whether an item goes. */
  private interface Choice {
    boolean takes(ItemScan at) throws IOException;
  }

  private final Transactions store;
  private final Journal journal;
  private final StoreFiles layout;
  private final Clock clock;
  private final AtomicReference<@Nullable Thread> evictor = new AtomicReference<>();

  public Pruner(Transactions store, Clock clock) {
    this.store = store;
    this.clock = clock;
    journal = store.journal;
    layout = journal.layout;
  }

  /** Evicts if the store is over its limit, or waits a while for the thread that is at it. */
  public void enforceLimit(Supplier<Predicate<Header>> superseded, Consumer<Header> evicted)
      throws IOException {
    Thread self = Thread.currentThread();
    long deadline = 0;
    boolean goOn = !self.equals(evictor.get());
    while (goOn && journal.footprint() > journal.settings().maxBytes()) {
      if (evictor.compareAndSet(null, self)) {
        try {
          long limit = journal.settings().maxBytes();
          goOn = shrink(limit, limit / ROOM_SHARE, superseded, evicted).items() > 0;
        } finally {
          evictor.set(null);
        }
      } else {
        deadline = deadline == 0 ? System.nanoTime() + PATIENCE_NANOS : deadline;
        LockSupport.parkNanos(200_000);
        goOn = System.nanoTime() - deadline < 0;
      }
    }
  }

  /**
   * Evicts until the store has at most {@code limit} bytes, and up to {@code room} fewer. The lock
   * is taken for one table at a time, and not held while {@code evicted} is told.
   */
  public Tally shrink(
      long limit, long room, Supplier<Predicate<Header>> superseded, Consumer<Header> evicted)
      throws IOException {
    Tally gone = new Tally();
    try {
      store.saveHits();
    } catch (IOException e) {
      store.trouble("save the times of use", e);
    }
    boolean progress = true;
    while (progress && journal.footprint() > limit) {
      List<Long> tables = new ArrayList<>();
      EvictionPolicy plan = store.changeExisting(() -> plan(limit, room, superseded, tables));
      progress = false;
      for (long table : tables) {
        progress |= evictFrom(table, plan, gone, evicted);
      }
      store.sweep();
    }
    return gone;
  }

  private EvictionPolicy plan(
      long limit, long room, Supplier<Predicate<Header>> superseded, List<Long> tables)
      throws IOException {
    store.compactor.foldRecent();
    try (JournalState state = journal.copy()) {
      // Oldest first, which settles ties.
      state.tables.stream().map(table -> table.file.id).sorted().forEach(tables::add);
      // Another process may have made room while this one waited for the lock.
      long wantedRoom = journal.footprint() > limit ? room : 0;
      return new EvictionPolicy(
          state, layout, excess(state, limit), wantedRoom, clock.millis(), superseded.get());
    }
  }

  private long excess(JournalState state, long limit) {
    long wasted = state.tables.stream().mapToLong(Table::wastedBytes).sum();
    return journal.footprint() - wasted - limit;
  }

  /** What {@link #shrink} would evict. Writes nothing. */
  public Tally preview(long limit, Predicate<Header> superseded) throws IOException {
    Tally taken = new Tally();
    try (JournalState state = journal.copy()) {
      state.tables.sort(Comparator.comparingLong(table -> table.file.id));
      EvictionPolicy plan =
          new EvictionPolicy(state, layout, excess(state, limit), 0, clock.millis(), superseded);
      ItemScan.all(
          state,
          layout,
          at -> {
            if (plan.takes(at)) {
              taken.add(at.item(), 1);
            }
          });
    }
    return taken;
  }

  /** Returns false if the table is as it was. */
  private boolean evictFrom(long id, EvictionPolicy plan, Tally gone, Consumer<Header> evicted)
      throws IOException {
    BitSet victims = new BitSet();
    // The copy keeps the old table readable, for telling of its victims afterwards.
    try (JournalState before = journal.copy()) {
      Table table = before.table(id);
      if (table == null) {
        return true;
      }
      boolean changed = store.changeExisting(() -> evictLocked(id, plan, victims));
      for (int at = victims.nextSetBit(0); at >= 0; at = victims.nextSetBit(at + 1)) {
        Item item = table.file.item(at);
        String function = item == null ? null : before.functions.name(item.function);
        if (item != null && function != null) {
          gone.add(item, 1);
          if (!item.isNote()) {
            evicted.accept(item.header(function));
          }
        }
      }
      return changed;
    }
  }

  private boolean evictLocked(long id, EvictionPolicy plan, BitSet victims) throws IOException {
    try (JournalState state = journal.copy()) {
      Table table = state.table(id);
      if (table == null) {
        return true;
      }
      choose(state, table, plan::takes, victims);
      if (victims.isEmpty() && table.wastedBytes() == 0 && !table.file.isDamaged()) {
        return false;
      }
    }
    float inflation = Math.max(journal.settings().inflation(), plan.inflationAfter());
    store.compactor.rewrite(id, victims, journal.settings().withInflation(inflation));
    return true;
  }

  /**
   * Removes the results, or else the notes, that pass the test, which runs under the store's lock.
   */
  public Tally removeIf(boolean notes, Predicate<Entry> test) throws IOException {
    store.saveHits();
    return store.changeExisting(
        () -> {
          store.compactor.foldRecent();
          Tally gone = new Tally();
          for (Table table : journal.current().state.tables) {
            removeFrom(table.file.id, notes, test, gone);
          }
          journal.current().sync();
          store.compactor.foldRecent();
          store.sweeper.sweepAll();
          return gone;
        });
  }

  private void removeFrom(long id, boolean notes, Predicate<Entry> test, Tally gone)
      throws IOException {
    BitSet victims = new BitSet();
    Set<String> functions = new TreeSet<>();
    Choice choice =
        at -> {
          boolean goes = at.item().isNote() == notes && test.test(at.entry());
          if (goes) {
            gone.add(at.item(), 1);
          }
          if (goes && !notes) {
            functions.add(at.header().function());
          }
          return goes;
        };
    try (JournalState state = journal.copy()) {
      Table table = state.table(id);
      if (table != null) {
        choose(state, table, choice, victims);
      }
    }
    if (!victims.isEmpty()) {
      store.compactor.rewrite(id, victims, journal.settings());
      for (String function : functions) {
        journal.announce(Removal.Scope.PRUNED, function, null);
      }
    }
  }

  private void choose(JournalState state, Table table, Choice choice, BitSet victims)
      throws IOException {
    ItemScan.of(table, state, layout).visitAll(at -> victims.set(at.ordinal(), choice.takes(at)));
  }
}
