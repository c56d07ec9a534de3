package dev.memostore.internal.disk.table;

import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;

/** Sums over a set of items. Not thread-safe. */
public final class Tally {
  public long results;
  public long resultBytes;
  public long computeNanos;
  long notes;
  public long noteFootprint;
  public long tableBytes;
  public long blobBytes;

  static Tally read(FieldDecoder in) throws DamageException {
    Tally tally = new Tally();
    tally.results = in.varint();
    tally.resultBytes = in.varint();
    tally.computeNanos = in.varint();
    tally.notes = in.varint();
    tally.noteFootprint = in.varint();
    tally.tableBytes = in.varint();
    tally.blobBytes = in.varint();
    return tally;
  }

  void write(FieldEncoder out) {
    out.varint(results).varint(resultBytes).varint(computeNanos);
    out.varint(notes).varint(noteFootprint).varint(tableBytes).varint(blobBytes);
  }

  /** Counts the item in ({@code sign} 1) or out (-1). */
  public void add(Item item, int sign) {
    if (item.isNote()) {
      notes += sign;
      noteFootprint += sign * item.footprint();
    } else {
      results += sign;
      resultBytes += sign * item.size;
      computeNanos += sign * item.computeNanos();
    }
    tableBytes += sign * item.tableBytes();
    blobBytes += sign * item.blobBytes();
  }

  void add(Tally other, int sign) {
    results += sign * other.results;
    resultBytes += sign * other.resultBytes;
    computeNanos += sign * other.computeNanos;
    notes += sign * other.notes;
    noteFootprint += sign * other.noteFootprint;
    tableBytes += sign * other.tableBytes;
    blobBytes += sign * other.blobBytes;
  }

  public long items() {
    return results + notes;
  }
}
