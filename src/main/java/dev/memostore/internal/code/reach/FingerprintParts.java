package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.entry.Key;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/** The hashes that make up a fingerprint. Their names are for people, and are not hashed. */
public final class FingerprintParts {
  private final List<Key> hashes = new ArrayList<>();
  private final SortedMap<String, Long> byName = new TreeMap<>();

  public void add(String name, byte[] hash) {
    Key key = Key.of(hash);
    hashes.add(key);
    byName.put(name, byName.getOrDefault(name, 0L) + key.high());
  }

  /** Writes their number, and then the hashes in the order of their unsigned bytes. */
  public void writeTo(CodeHasher out) {
    Collections.sort(hashes);
    out.number(hashes.size());
    for (Key hash : hashes) {
      out.wide(hash.high()).wide(hash.middle()).number(hash.low());
    }
  }

  public SortedMap<String, Long> byName() {
    return Collections.unmodifiableSortedMap(byName);
  }
}
