package dev.memostore.internal.disk.journal;

import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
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
public final class FunctionIds {
  private final Map<Integer, String> names = new ConcurrentHashMap<>();
  private final Map<String, Integer> ids = new HashMap<>();
  private int next;

  void read(FieldDecoder in) throws DamageException {
    next = in.varintUpTo(Integer.MAX_VALUE);
    for (int left = in.count(); left > 0; left--) {
      define(in.varintUpTo(Integer.MAX_VALUE), in.text());
    }
  }

  void write(FieldEncoder out, Set<Integer> inUse) {
    Map<Integer, String> kept = new TreeMap<>(names);
    kept.keySet().retainAll(inUse);
    out.varint(next).varint(kept.size());
    kept.forEach((id, name) -> out.varint(id).text(name));
  }

  void addAll(FunctionIds other) {
    other.names.forEach(this::define);
    next = other.next;
  }

  public void define(int id, String name) {
    names.put(id, name);
    ids.put(name, id);
    next = Math.max(next, id + 1);
  }

  void retire(int id) {
    ids.remove(names.remove(id));
  }

  /** Returns null if the function was cleared. */
  public @Nullable String name(int id) {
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
