package dev.memostore.internal.disk.eviction;

import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.ItemScan;
import dev.memostore.internal.disk.journal.JournalState;
import dev.memostore.internal.disk.table.EntryUse;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.entry.Header;
import java.io.IOException;
import java.util.function.Predicate;

/**
 * Chooses what to evict in one round: expired entries, then those of superseded code, then the
 * rest, each by GreedyDual-Size-Frequency. An entry's priority is
 *
 * <pre>inflation at its last use + (1 + hits) * compute time / size on disk</pre>
 *
 * and the store's inflation rises to the priority of what it evicts, which ages the entries that
 * stay. One scan sums sizes by rank, and a second takes what lies below the cut, so the heap that
 * it needs does not depend on the number of entries.
 */
final class EvictionPolicy {
  private static final int EXPIRED = 0;
  private static final int SUPERSEDED = 1;
  private static final int ORDINARY = 2;

  /** Notes are small and serve many results, so they go last unless they take much of the store. */
  private static final int NOTES = 3;

  private static final int NOTES_SHARE = 8;
  private static final double NOTE_NANOS = 1e8;

  /** A rank is the class above, then the leading bits of the priority as a float. */
  private static final int PRIORITY_BITS = 16;

  private static final int DROPPED_BITS = 31 - PRIORITY_BITS;

  /** Making room for later entries may cost this much more a byte than what had to go. */
  private static final int PRICE_OF_ROOM = 4;

  private final long nowMillis;
  private final Predicate<Header> superseded;
  private final float inflation;
  private final boolean notesCompete;

  /** Lower ranks go entirely. Of this rank go {@link #budget} bytes. */
  private int cut = -1;

  private long budget;
  private long mustFreeAtCut;

  /** The highest rank that has been taken. */
  private int highest;

  /**
   * Plans a round over a copy of the state.
   *
   * @param excess how many bytes must go, once the tables hold no dead items
   * @param room how many more should go, so that the next round is not due at once; a fifth of it
   *     goes at any price
   */
  EvictionPolicy(
      JournalState state,
      StoreFiles layout,
      long excess,
      long room,
      long nowMillis,
      Predicate<Header> superseded)
      throws IOException {
    this.nowMillis = nowMillis;
    this.superseded = superseded;
    inflation = state.settings.inflation();
    notesCompete = state.tallies().total.noteFootprint > state.settings.maxBytes() / NOTES_SHARE;
    long[] bytesByRank = new long[(NOTES + 1) << PRIORITY_BITS];
    ItemScan.all(state, layout, at -> bytesByRank[rank(at)] += at.item().footprint());

    long freed = 0;
    int reference = -1;
    for (int rank = 0; rank < bytesByRank.length; rank++) {
      if (bytesByRank[rank] == 0) {
        continue;
      }
      boolean needed = freed < excess + room / 5;
      reference = needed ? rank : reference;
      long goal = isCheap(rank, reference) ? excess + room : excess + room / 5;
      if (freed >= goal) {
        break;
      }
      cut = rank;
      budget = goal - freed;
      mustFreeAtCut = excess - freed;
      freed += bytesByRank[rank];
    }
  }

  private boolean isCheap(int rank, int reference) {
    int kind = rank >> PRIORITY_BITS;
    return kind < ORDINARY
        || (kind == ORDINARY
            && reference >> PRIORITY_BITS == ORDINARY
            && priority(rank) <= PRICE_OF_ROOM * priority(reference));
  }

  /** Whether the item goes. Ask once for each item. */
  boolean takes(ItemScan at) throws IOException {
    int rank = rank(at);
    long size = at.item().footprint();
    if (rank > cut || (rank == cut && mustFreeAtCut <= 0 && size > budget)) {
      return false;
    }
    if (rank == cut) {
      budget -= size;
      mustFreeAtCut -= size;
    }
    highest = Math.max(highest, rank);
    return true;
  }

  /** The store's inflation after the items taken so far are gone. */
  float inflationAfter() {
    return highest >> PRIORITY_BITS == ORDINARY ? priority(highest) : inflation;
  }

  private float priority(int rank) {
    return inflation + Float.intBitsToFloat((rank & ((1 << PRIORITY_BITS) - 1)) << DROPPED_BITS);
  }

  private int rank(ItemScan at) throws IOException {
    Item item = at.item();
    EntryUse use = at.use();
    double cost = item.isNote() ? NOTE_NANOS : item.computeNanos();
    double aged = (double) (use.hits() > 0 ? use.inflation() : item.inflation) - inflation;
    // Relative to the inflation, which leaves all the bits to the differences that matter.
    float above = (float) (aged + (1 + use.hits()) * cost / item.footprint());
    int bits = above > 0 ? Float.floatToIntBits(above) >> DROPPED_BITS : 0;
    return kind(at) << PRIORITY_BITS | bits;
  }

  private int kind(ItemScan at) {
    if (at.item().isNote()) {
      return notesCompete ? ORDINARY : NOTES;
    }
    Header header = at.header();
    if (header.expiresAt() <= nowMillis) {
      return EXPIRED;
    }
    return superseded.test(header) ? SUPERSEDED : ORDINARY;
  }
}
