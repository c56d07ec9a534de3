package dev.memostore.internal.disk.table;

import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import java.io.IOException;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * A table's file, and which of its items have died since it was written. Only {@link #isDead} may
 * be called while another thread changes it.
 */
public final class Table {
  public final TableFile file;

  /** Counts the live items. */
  public final Tallies tallies;

  /** What {@link Tally#tableBytes} was when all items were live. */
  private final long writtenBytes;

  private volatile @Nullable AtomicLongArray dead;
  private int deadCount;

  /**
   * Deaths that the tallies do not show, because the file was deleted before they were replayed.
   */
  private int unseenDeaths;

  Table(TableFile file, Tallies tallies, long writtenBytes) {
    this.file = file;
    this.tallies = tallies;
    this.writtenBytes = writtenBytes;
  }

  public static Table read(FieldDecoder in, StoreFiles layout, Map<Long, TableFile> open)
      throws IOException {
    TableFile file = TableFile.read(in, layout, open);
    try {
      Table table = new Table(file, Tallies.read(in), in.varint());
      int ordinal = -1;
      for (int left = in.count(); left > 0; left--) {
        ordinal += 1 + in.varintUpTo(file.count() - ordinal - 2);
        table.markDead(ordinal);
      }
      return table;
    } catch (DamageException e) {
      file.release();
      throw e;
    }
  }

  public void write(FieldEncoder out) {
    file.write(out);
    tallies.write(out);
    out.varint(writtenBytes).varint(deadCount);
    AtomicLongArray bits = dead;
    int previous = -1;
    for (int word = 0; bits != null && word < bits.length(); word++) {
      for (long rest = bits.get(word); rest != 0; rest &= rest - 1) {
        int ordinal = word * Long.SIZE + Long.numberOfTrailingZeros(rest);
        out.varint(ordinal - previous - 1);
        previous = ordinal;
      }
    }
  }

  /** A copy that later deaths do not change, and that keeps the file mapped until released. */
  public Table copy() {
    Table copy = new Table(file, new Tallies(), writtenBytes);
    copy.tallies.addAll(tallies);
    AtomicLongArray bits = dead;
    if (bits != null) {
      long[] words = new long[bits.length()];
      Arrays.setAll(words, bits::get);
      copy.dead = new AtomicLongArray(words);
      copy.deadCount = deadCount;
    }
    file.retain();
    return copy;
  }

  public boolean isDead(int ordinal) {
    AtomicLongArray bits = dead;
    return bits != null && (bits.get(ordinal / Long.SIZE) & 1L << ordinal) != 0;
  }

  public void kill(int ordinal) {
    if (ordinal < file.count() && !isDead(ordinal)) {
      markDead(ordinal);
      Item item = file.item(ordinal);
      if (item != null && tallies.byFunction.containsKey(item.function)) {
        tallies.add(item, -1);
      }
      unseenDeaths += file.isAbsent() ? 1 : 0;
    }
  }

  private void markDead(int ordinal) {
    AtomicLongArray bits = dead;
    if (bits == null) {
      bits = new AtomicLongArray(file.count() / Long.SIZE + 1);
      dead = bits;
    }
    bits.set(ordinal / Long.SIZE, bits.get(ordinal / Long.SIZE) | 1L << ordinal);
    deadCount++;
  }

  public boolean isEmpty() {
    return tallies.total.items() <= unseenDeaths;
  }

  public int deadCount() {
    return deadCount;
  }

  public boolean holdsClearedFunctions() {
    return tallies.total.items() + deadCount < file.count();
  }

  /** The space that a rewrite would return. */
  public long wastedBytes() {
    return writtenBytes - tallies.total.tableBytes;
  }

  public long liveBytes() {
    return tallies.total.tableBytes;
  }

  /** The space of the table, of its uses at their fullest, and of its blobs. */
  public long footprint() {
    return file.length + (long) file.count() * UseFile.BYTES_PER_ENTRY + tallies.total.blobBytes;
  }
}
