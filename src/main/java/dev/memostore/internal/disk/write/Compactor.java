package dev.memostore.internal.disk.write;

import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.ItemScan;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.journal.StoreSettings;
import dev.memostore.internal.disk.table.EntryUse;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.TableWriter;
import dev.memostore.internal.disk.table.UseFile;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes new generations: folds the journal into a table, merges tables, and rewrites a table
 * without some of its items. Needs the store's lock.
 */
public final class Compactor {
  private static final long MAX_JOURNAL_BYTES = 4 << 20;
  private static final long MIN_JOURNAL_BYTES = 64 << 10;
  private static final long MAX_TABLE_BYTES = 1 << 30;
  private static final long MIN_TABLE_BYTES = 1 << 20;

  /** Every snapshot lists the dead items, so their number is bounded. */
  private static final int MAX_DEAD = 100_000;

  private final Journal journal;
  private final StoreFiles layout;
  private final UnusedFileSweeper sweeper;

  Compactor(Journal journal, UnusedFileSweeper sweeper) {
    this.journal = journal;
    this.sweeper = sweeper;
    layout = journal.layout;
  }

  /** How many bytes of records make a fold due. */
  long foldBytes() {
    long share = journal.settings().maxBytes() / 16;
    return Math.max(MIN_JOURNAL_BYTES, Math.min(MAX_JOURNAL_BYTES, share));
  }

  /** Starts a generation with these settings. Tables keep their ids. */
  void fold(StoreSettings settings) throws IOException {
    try (JournalState next = journal.copy()) {
      next.settings = settings;
      commit(next, List.of(), new BitSet());
    }
  }

  /** Moves the recent items, if any, to a table of their own. */
  public void foldRecent() throws IOException {
    if (journal.current().appendedBytes() > 0) {
      fold(journal.settings());
    }
  }

  /** Folds the journal together with the tables of a like size, and rewrites wasteful tables. */
  void foldAndMerge() throws IOException {
    try (JournalState next = journal.copy()) {
      commit(next, tablesToMerge(next), new BitSet());
    } catch (IOException e) {
      foldRecent(); // Needs far less free space.
      throw e;
    }
    for (long id : tablesToRewrite()) {
      rewrite(id, new BitSet(), journal.settings());
    }
  }

  /** Replaces a table by one without its dead, damaged and {@code dropped} items. */
  public void rewrite(long id, BitSet dropped, StoreSettings settings) throws IOException {
    if (!journal.current().state.recent.isEmpty()) {
      foldRecent(); // Keeps the table from growing.
    }
    try (JournalState next = journal.copy()) {
      Table table = next.table(id);
      if (table == null) {
        return;
      }
      next.settings = settings;
      commit(next, List.of(table), dropped);
    }
    sweeper.sweepTablesAndJournals();
  }

  /**
   * Sizes at least double from table to table, so there are few of them. The cap bounds the free
   * space and the time that one rewrite needs.
   */
  private List<Table> tablesToMerge(JournalState state) {
    long cap = Math.max(MIN_TABLE_BYTES, Math.min(MAX_TABLE_BYTES, state.settings.maxBytes() / 8));
    List<Table> smallestFirst = new ArrayList<>(state.tables);
    smallestFirst.sort(Comparator.comparingLong(Table::liveBytes));
    List<Table> chosen = new ArrayList<>();
    long size = state.recentTallies.total.tableBytes;
    for (Table table : smallestFirst) {
      if (table.liveBytes() > Math.max(2 * size, MIN_JOURNAL_BYTES)
          || size + table.liveBytes() > cap) {
        break;
      }
      chosen.add(table);
      size += table.liveBytes();
    }
    return chosen;
  }

  private List<Long> tablesToRewrite() {
    try (JournalState state = journal.copy()) {
      List<Long> chosen = new ArrayList<>();
      for (Table table : state.tables) {
        if (table.file.isDamaged()
            || table.holdsClearedFunctions()
            || table.wastedBytes() > table.liveBytes() / 2
            || table.deadCount() > MAX_DEAD / Math.min(4, state.tables.size())) {
          chosen.add(table.file.id);
        }
      }
      return chosen;
    }
  }

  /** Commits {@code next} with one table in the place of its recent items and of the inputs. */
  private void commit(JournalState next, List<Table> inputs, BitSet dropped) throws IOException {
    long number = layout.nextGeneration();
    try {
      Table merged =
          inputs.isEmpty() && next.recent.isEmpty() ? null : merge(number, next, inputs, dropped);
      journal.reportDamage(next);
      next.tables.removeAll(inputs);
      inputs.forEach(input -> input.file.release());
      if (merged != null) {
        next.tables.add(merged);
      }
      journal.commit(number, next);
    } catch (IOException | RuntimeException | Error e) {
      if (!Files.exists(layout.file(number, StoreFiles.JOURNAL))) {
        for (String kind :
            List.of(StoreFiles.MIRROR, StoreFiles.TEMPORARY, StoreFiles.TABLE, StoreFiles.USES)) {
          sweeper.delete(layout.file(number, kind));
        }
      }
      throw e;
    }
    sweeper.sweepTablesAndJournals();
  }

  private @Nullable Table merge(long id, JournalState state, List<Table> inputs, BitSet dropped)
      throws IOException {
    List<ItemScan> scans = new ArrayList<>(List.of(ItemScan.ofRecent(state, layout)));
    try (TableWriter writer = new TableWriter(layout, id);
        UseFile uses = new UseFile(layout, id)) {
      for (Table input : inputs) {
        scans.add(ItemScan.of(input, state, layout));
      }
      List<ItemScan> unfinished = new ArrayList<>(scans);
      unfinished.removeIf(scan -> !scan.next());
      Key last = null;
      while (!unfinished.isEmpty()) {
        ItemScan least = least(unfinished);
        Key key = least.item().key;
        boolean isDropped = least.ordinal() >= 0 && dropped.get(least.ordinal());
        // Only damage can repeat a key or put it out of order.
        if (!isDropped && (last == null || key.compareTo(last) > 0)) {
          int ordinal = writer.add(least.item());
          EntryUse use = least.use();
          if (use.hits() > 0) {
            uses.set(ordinal, use);
          }
          last = key;
        }
        if (!least.next()) {
          unfinished.remove(least);
        }
      }
      uses.flush();
      return writer.finish();
    } catch (LinkageError e) {
      throw new IOException(
          "MapDB cannot be loaded. It needs kotlin-stdlib, elsa and lz4-java.", e);
    } catch (RuntimeException e) {
      throw new IOException("MapDB failed to write a table: " + e, e);
    } finally {
      scans.forEach(ItemScan::close);
    }
  }

  private static ItemScan least(List<ItemScan> scans) {
    ItemScan least = scans.get(0);
    for (int i = 1; i < scans.size(); i++) {
      if (scans.get(i).item().key.compareTo(least.item().key) < 0) {
        least = scans.get(i);
      }
    }
    return least;
  }
}
