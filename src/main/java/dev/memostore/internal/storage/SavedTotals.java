package dev.memostore.internal.storage;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Each function's counters over all runs since it was last cleared. */
public final class SavedTotals {
  private static final Key FUNCTIONS = Key.named("functions");

  private final Notes notes;

  public SavedTotals(Notes notes) {
    this.notes = notes;
  }

  /** Returns whether the counts were saved. */
  public boolean add(String function, Map<String, Long> counts) {
    if (!notes.read(FUNCTIONS, NamedNumbersFormat.FORMAT).containsKey(function)) {
      merge(Notes.NO_FUNCTION, FUNCTIONS, Map.of(function, 0L));
    }
    return merge(function, keyOf(function), counts);
  }

  private boolean merge(String owner, Key key, Map<String, Long> counts) {
    return notes.update(
        owner,
        key,
        NamedNumbersFormat.FORMAT,
        totals -> {
          counts.forEach((name, count) -> totals.merge(name, count, Long::sum));
          return totals;
        });
  }

  /** The counters of every function that has any. */
  public SortedMap<String, Map<String, Long>> byFunction() {
    SortedMap<String, Map<String, Long>> all = new TreeMap<>();
    for (String function : notes.read(FUNCTIONS, NamedNumbersFormat.FORMAT).keySet()) {
      Map<String, Long> counts = notes.read(keyOf(function), NamedNumbersFormat.FORMAT);
      if (!counts.isEmpty()) {
        all.put(function, counts);
      }
    }
    return all;
  }

  /** Whether this is the header of a note that holds totals. */
  public static boolean isKeptIn(Header note) {
    return note.key().equals(FUNCTIONS) || note.key().equals(keyOf(note.function()));
  }

  private static Key keyOf(String function) {
    return Key.named("totals " + function);
  }
}
