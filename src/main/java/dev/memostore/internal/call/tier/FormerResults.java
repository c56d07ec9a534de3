package dev.memostore.internal.call.tier;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.storage.DiskTier;
import dev.memostore.internal.storage.Notes;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * The results that the first release stored under another key than their call has now.
 *
 * <p>One call can have many former keys, such as one for each count of a meter in its state. So a
 * removal cannot find them all, and a note under the present key says that they are out of use.
 */
final class FormerResults {
  private final Notes notes;
  private final @Nullable DiskTier writable;

  FormerResults(Notes notes, @Nullable DiskTier writable) {
    this.notes = notes;
    this.writable = writable;
  }

  /** Where else to look for the call's result, if anywhere. */
  @Nullable Key keyOf(Call call) {
    Key former = call.formerKey();
    return former == null || notes.get(noteOf(call)) != null ? null : former;
  }

  /** From now on, only the call's present key counts. */
  void retire(Call call) {
    notes.update(call.function.name(), noteOf(call), old -> new byte[] {1});
  }

  /**
   * Stores a result that has just hit under the present key too, so that later runs need one key
   * and one lookup. One whose uses are counted stays where its count is.
   *
   * @param mark that of the disk's removals, from before the hit
   */
  void copy(Call call, Key former, long mark) {
    if (writable == null || call.purpose == Call.Purpose.EXPLAIN || call.function.countsUses()) {
      return;
    }
    Entry stored = writable.disk().get(former);
    if (stored == null) {
      return;
    }
    Header old = stored.header();
    Header header =
        new Header(
            call.key.key(),
            old.function(),
            call.function.revision(),
            old.createdAt(),
            old.computeNanos(),
            old.expiresAt());
    try {
      if (writable.copy(writable.plain(stored), header, mark) == Disk.Outcome.STORED) {
        retire(call);
      }
    } catch (IOException theFormerStillServes) {
      // The next run tries again.
    }
  }

  private static Key noteOf(Call call) {
    return Key.named("no former key " + call.key.key());
  }
}
