package dev.memostore.internal.disk.write;

import dev.memostore.internal.disk.file.StoreDirectory;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.Generation;
import dev.memostore.internal.disk.journal.ItemScan;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.disk.table.StoredEntry;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.UseFile;
import dev.memostore.internal.entry.DamageException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.LongConsumer;

/** Reads every byte of a store, without its lock, and can then drop what is unreadable. */
public final class Verifier {
  private static final int MAX_LISTED_BLOBS = 100;
  private static final int PROGRESS_STEP = 1024;

  public final List<String> problems = new ArrayList<>();
  public long intact;
  public long lost;

  private final Transactions store;
  private final ItemWriter changes;
  private final Journal journal;
  private final StoreFiles layout;
  private final LongConsumer progress;
  private final List<Item> brokenBlobs = new ArrayList<>();
  private final List<Long> brokenTables = new ArrayList<>();
  private long checked;

  public Verifier(Transactions store, ItemWriter changes, LongConsumer progress) {
    this.store = store;
    this.changes = changes;
    this.progress = progress;
    journal = store.journal;
    layout = journal.layout;
  }

  public void check() throws IOException {
    journal.reload();
    Generation generation = journal.current();
    problems.addAll(generation.problems);
    lost += generation.lostRecords;
    if (generation.number != 0 && !Files.exists(layout.formatFile())) {
      problems.add(layout.formatFile() + " is missing");
    }

    try (JournalState state = journal.copy()) {
      for (Table table : state.tables) {
        check(table, state);
      }
      ItemScan.ofRecent(state, layout).visitAll(this::check);
    }
    if (brokenBlobs.size() > MAX_LISTED_BLOBS) {
      problems.add((brokenBlobs.size() - MAX_LISTED_BLOBS) + " more blobs are damaged or missing");
    }
    progress.accept(checked);
  }

  private void check(Table table, JournalState state) throws IOException {
    table.file.checkWholeFile();
    long checkedBefore = checked;
    ItemScan.of(table, state, layout).visitAll(this::check);
    lost += Math.max(0, table.tallies.total.results - (checked - checkedBefore));
    boolean missing =
        !Files.exists(layout.file(table.file.id, StoreFiles.TABLE)) && isCurrent(table.file.id);
    if (table.file.isDamaged() || missing) {
      problems.add(journal.damageIn(table));
    }
    boolean usesDamaged = hasDamagedUses(table);
    if (usesDamaged) {
      problems.add(layout.file(table.file.id, StoreFiles.USES) + " is damaged");
    }
    if (table.file.isDamaged() || missing || usesDamaged) {
      brokenTables.add(table.file.id);
    }
  }

  private boolean hasDamagedUses(Table table) throws IOException {
    // Looks twice, because a running job may be writing the file.
    for (int look = 0; look < 2; look++) {
      try (UseFile uses = new UseFile(layout, table.file.id)) {
        if (!uses.isDamaged(table.file.count())) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean isCurrent(long table) throws IOException {
    journal.reload();
    return journal.current().state.table(table) != null;
  }

  private void check(ItemScan at) throws IOException {
    StoredEntry entry = at.entry();
    boolean readable = !at.item().isBlob() || checkBlob(entry);
    if (!at.item().isNote()) {
      intact += readable ? 1 : 0;
      if (++checked % PROGRESS_STEP == 0 || at.item().isBlob()) {
        progress.accept(checked);
      }
    }
  }

  private boolean checkBlob(StoredEntry entry) throws IOException {
    try (InputStream in = entry.open()) {
      in.transferTo(OutputStream.nullOutputStream());
      return true;
    } catch (DamageException e) {
      journal.catchUp();
      if (isLive(entry.item())) { // Else a running job removed it meanwhile.
        lost += entry.item().isNote() ? 0 : 1;
        brokenBlobs.add(entry.item());
        if (brokenBlobs.size() <= MAX_LISTED_BLOBS) {
          problems.add(String.valueOf(e.getMessage()));
        }
      }
      return false;
    }
  }

  private boolean isLive(Item blob) {
    JournalState.Place place = journal.find(blob.key, true);
    return place != null && place.item().blobId == blob.blobId;
  }

  public void repair() throws IOException {
    store.change(
        () -> {
          StoreDirectory.declare(layout);
          for (Item blob : brokenBlobs) {
            if (isLive(blob)) {
              changes.delete(blob.key);
            }
          }
          for (long table : brokenTables) {
            store.compactor.rewrite(table, new BitSet(), journal.settings());
          }
          store.compactor.foldRecent();
          store.sweeper.sweepAll();
          return true;
        });
  }
}
