package dev.memostore.internal.function;

import dev.memostore.internal.storage.Notes;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The activity of each function in one open store. */
public final class StoreActivity {
  private final Map<String, FunctionActivity> byName = new ConcurrentHashMap<>();

  /** Counts the faults that belong to no function. */
  public final FunctionActivity ofStore = of(Notes.NO_FUNCTION);

  public FunctionActivity of(String name) {
    return byName.computeIfAbsent(name, FunctionActivity::new);
  }

  /** All of them for null. */
  public Collection<FunctionActivity> named(@Nullable String name) {
    if (name == null) {
      return byName.values();
    }
    FunctionActivity activity = byName.get(name);
    return activity == null ? List.of() : List.of(activity);
  }
}
