package dev.memostore.internal.code;

import dev.memostore.internal.entry.Key;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** The hashes that make up a fingerprint. Their names are for people, and are not hashed. */
final class Parts {
  private final List<Key> hashes = new ArrayList<>();
  private final SortedMap<String, Long> byName = new TreeMap<>();

  void add(String name, byte[] hash) {
    Key key = Key.of(hash);
    hashes.add(key);
    byName.put(name, byName.getOrDefault(name, 0L) + key.high());
  }

  /** Writes their number, and then the hashes in the order of their unsigned bytes. */
  void writeTo(Hasher out) {
    Collections.sort(hashes);
    out.number(hashes.size());
    for (Key hash : hashes) {
      out.wide(hash.high()).wide(hash.middle()).number(hash.low());
    }
  }

  SortedMap<String, Long> byName() {
    return Collections.unmodifiableSortedMap(byName);
  }
}
