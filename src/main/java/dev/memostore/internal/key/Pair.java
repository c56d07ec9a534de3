package dev.memostore.internal.key;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One entry of a map. Compared by identity, so that no user's {@code equals} runs. */
final class Pair {
  final @Nullable Object key;
  final @Nullable Object value;

  Pair(@Nullable Object key, @Nullable Object value) {
    this.key = key;
    this.value = value;
  }

  /** The entries in the map's own order. A synchronized map is locked meanwhile. */
  static Object[] allOf(Map<?, ?> map) {
    List<Pair> pairs = new ArrayList<>(map.size());
    map.forEach((key, value) -> pairs.add(new Pair(key, value)));
    return pairs.toArray();
  }
}
