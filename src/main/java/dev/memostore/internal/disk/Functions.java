package dev.memostore.internal.disk;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The numbers that stand for function names in items. No number is used twice, so retiring one
 * kills all its items at once. Only {@link #name} may be called while another thread changes it.
 */
final class Functions {
  private final Map<Integer, String> names = new ConcurrentHashMap<>();
  private final Map<String, Integer> ids = new HashMap<>();
  private int next;

  void read(Decoder in) throws DamageException {
    next = in.varintUpTo(Integer.MAX_VALUE);
    for (int left = in.count(); left > 0; left--) {
      define(in.varintUpTo(Integer.MAX_VALUE), in.text());
    }
  }

  void write(Encoder out, Set<Integer> inUse) {
    Map<Integer, String> kept = new TreeMap<>(names);
    kept.keySet().retainAll(inUse);
    out.varint(next).varint(kept.size());
    kept.forEach((id, name) -> out.varint(id).text(name));
  }

  void addAll(Functions other) {
    other.names.forEach(this::define);
    next = other.next;
  }

  void define(int id, String name) {
    names.put(id, name);
    ids.put(name, id);
    next = Math.max(next, id + 1);
  }

  void retire(int id) {
    ids.remove(names.remove(id));
  }

  /** Returns null if the function was cleared. */
  @Nullable String name(int id) {
    return names.get(id);
  }

  @Nullable Integer id(String name) {
    return ids.get(name);
  }

  List<Integer> ids() {
    return new ArrayList<>(names.keySet());
  }

  int nextId() {
    return next;
  }
}
