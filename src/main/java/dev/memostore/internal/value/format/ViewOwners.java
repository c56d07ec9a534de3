package dev.memostore.internal.value.format;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/**
 * Pairs key, value and entry views with maps in the same result, so that they stay views of them. A
 * view does not tell its map, but a map always hands out the same views. Not thread-safe.
 */
public final class ViewOwners {
  private final List<Map<?, ?>> unindexed = new ArrayList<>();
  private final List<Object> orphans = new ArrayList<>();
  private @Nullable IdentityHashMap<Object, Map<?, ?>> owners;

  public void note(Object written) {
    if (written instanceof HashMap
        || written instanceof TreeMap
        || written instanceof EnumMap
        || written instanceof IdentityHashMap
        || written instanceof ConcurrentSkipListMap) {
      unindexed.add((Map<?, ?>) written);
    }
  }

  /** The view's map, if it has been noted so far. */
  public @Nullable Map<?, ?> ownerOf(Object view) {
    Map<?, ?> owner = index().get(view);
    if (owner == null) {
      orphans.add(view);
    }
    return owner;
  }

  /** Whether a map turned up only after its view. A second write would then get it right. */
  public boolean foundOneLate() {
    for (Object view : orphans) {
      if (index().containsKey(view)) {
        orphans.clear();
        return true;
      }
    }
    return false;
  }

  private IdentityHashMap<Object, Map<?, ?>> index() {
    if (owners == null) {
      owners = new IdentityHashMap<>();
    }
    for (Map<?, ?> map : unindexed) {
      owners.putIfAbsent(map.keySet(), map);
      owners.putIfAbsent(map.values(), map);
      owners.putIfAbsent(map.entrySet(), map);
    }
    unindexed.clear();
    return owners;
  }
}
