package dev.memostore.internal.key.encoding;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One entry of a map. Compared by identity, so that no user's {@code equals} runs. */
public final class MapEntry {
  public final @Nullable Object key;
  public final @Nullable Object value;

  public MapEntry(@Nullable Object key, @Nullable Object value) {
    this.key = key;
    this.value = value;
  }

  /** The entries in the map's own order. A synchronized map is locked meanwhile. */
  public static Object[] allOf(Map<?, ?> map) {
    List<MapEntry> pairs = new ArrayList<>(map.size());
    map.forEach((key, value) -> pairs.add(new MapEntry(key, value)));
    return pairs.toArray();
  }
}
