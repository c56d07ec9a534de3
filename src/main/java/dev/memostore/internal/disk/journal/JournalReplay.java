package dev.memostore.internal.disk.journal;

import dev.memostore.internal.disk.file.ForeignFiles;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.TableFile;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * Reads a generation's state from its journal, and from its mirror whatever the journal has lost.
 * The mirror repeats the snapshot twice and every record that removes something, each with its
 * position in the journal, so that damage to one file neither loses the store nor undoes a removal.
 */
public final class JournalReplay {
  /** No writer lets a journal grow this long. */
  static final int MAX_BYTES = 64 << 20;

  private static final int SNAPSHOT_COPIES = 2;

  public final JournalState state;
  final List<Removal> removals = new ArrayList<>();
  final List<String> problems = new ArrayList<>();

  /** The position after the journal's last intact record. */
  final long end;

  final long mirrorEnd;
  final int snapshotBytes;

  final boolean journalIntact;

  /** At least this many records are lost. */
  int lost;

  private record Found(long position, FieldDecoder content) {}

  public JournalReplay(
      StoreFiles layout,
      long number,
      byte[] journalBytes,
      byte[] mirrorBytes,
      JournalState previous)
      throws IOException {
    JournalFrames journal = new JournalFrames(journalBytes, 0, number);
    JournalFrames mirror = new JournalFrames(mirrorBytes, 0, number);
    end = journal.end;
    mirrorEnd = mirror.end;
    List<Found> copies = copiesIn(mirror);
    List<Found> records = merge(journal, copies);
    boolean hasSnapshot = !records.isEmpty() && records.get(0).position() == 0;
    snapshotBytes = hasSnapshot ? records.get(0).content().remaining() : 0;
    state = hasSnapshot ? snapshot(records.get(0).content(), layout, previous) : new JournalState();
    boolean usable = state.settings.storeId() != 0;
    removals.addAll(state.history);
    for (int i = 1; usable && i < records.size(); i++) {
      apply(records.get(i).content());
    }
    state.dropEmptyTables();

    journalIntact =
        usable && lost == 0 && journal.gaps == 0 && records.size() == journal.frames.size();
    if (!journalIntact) {
      problems.add(
          ForeignFiles.describeLoss(
              layout.file(number, StoreFiles.JOURNAL), "is damaged or missing"));
    }
    if (mirror.gaps > 0 || copies.size() < SNAPSHOT_COPIES) {
      problems.add(
          ForeignFiles.describeLoss(
              layout.file(number, StoreFiles.MIRROR), "is damaged or missing"));
    }
    boolean snapshotInJournal = !journal.frames.isEmpty() && journal.frames.get(0).position() == 0;
    lost += snapshotInJournal ? journal.gaps : Math.max(0, journal.gaps - 1);
  }

  /** The start of a new mirror. */
  static byte[] mirrorOf(byte[] snapshot, long generation) {
    FieldEncoder out = new FieldEncoder();
    long position = 0;
    for (int copy = 0; copy < SNAPSHOT_COPIES; copy++) {
      byte[] frame = JournalFrames.frame(copyOf(snapshot, 0), position, generation);
      out.raw(frame);
      position += frame.length;
    }
    return out.toBytes();
  }

  /** What the mirror holds for a record of the journal. */
  static byte[] copyOf(byte[] record, long journalPosition) {
    return new FieldEncoder().varint(journalPosition).raw(record).toBytes();
  }

  private static List<Found> copiesIn(JournalFrames mirror) {
    List<Found> copies = new ArrayList<>();
    for (JournalFrames.Frame frame : mirror.frames) {
      FieldDecoder content = mirror.read(frame);
      try {
        copies.add(new Found(content.varint(), content));
      } catch (DamageException e) {
        mirror.gaps++;
      }
    }
    return copies;
  }

  private static List<Found> merge(JournalFrames journal, List<Found> copies) {
    List<Found> merged = new ArrayList<>();
    int next = 0;
    for (JournalFrames.Frame frame : journal.frames) {
      for (; next < copies.size() && copies.get(next).position() < frame.position(); next++) {
        addIfLater(merged, copies.get(next));
      }
      merged.add(new Found(frame.position(), journal.read(frame)));
    }
    for (; next < copies.size(); next++) {
      addIfLater(merged, copies.get(next));
    }
    return merged;
  }

  private static void addIfLater(List<Found> merged, Found copy) {
    if (merged.isEmpty() || merged.get(merged.size() - 1).position() < copy.position()) {
      merged.add(copy);
    }
  }

  private static JournalState snapshot(
      FieldDecoder content, StoreFiles layout, JournalState previous) throws IOException {
    Map<Long, TableFile> open = new HashMap<>();
    for (Table table : previous.tables) {
      open.put(table.file.id, table.file);
    }
    try {
      return JournalState.readSnapshot(content, layout, open);
    } catch (DamageException e) {
      return new JournalState();
    }
  }

  private void apply(FieldDecoder content) {
    try {
      Removal removal = state.apply(content);
      if (removal != null) {
        removals.add(removal);
      }
    } catch (DamageException e) {
      lost++;
    }
  }
}
