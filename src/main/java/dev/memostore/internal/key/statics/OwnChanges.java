package dev.memostore.internal.key.statics;

import java.lang.reflect.Field;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Watches the objects of a setting that a function may change as it runs, where its code does not
 * show whether it does: a library fills a cache, or {@code getInstance()} makes its singleton. What
 * changes during a computation is taken for such work, and what changes between two for a new
 * setting.
 */
final class OwnChanges implements SettingReading.Tolerance {
  /** The singletons that a computation made, by the class and name of their field. */
  private static final ClassValue<Map<String, GraphSnapshot>> MADE =
      new ClassValue<>() {
        @Override
        protected Map<String, GraphSnapshot> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  private final @Nullable Field singleton;
  private final boolean isUnmade;
  private final List<Object> objects;
  private volatile GraphSnapshot accepted;

  private OwnChanges(@Nullable Field singleton, boolean isUnmade, List<Object> objects) {
    this.singleton = singleton;
    this.isUnmade = isUnmade;
    this.objects = objects;
    this.accepted = new GraphSnapshot(singleton, objects);
  }

  static OwnChanges to(List<Object> foreign) {
    return new OwnChanges(null, false, foreign);
  }

  static OwnChanges toSingleton(Field field, boolean isUnmade) {
    return new OwnChanges(field, isUnmade, List.of());
  }

  /**
   * Whether a computation made the singleton and nothing else has changed it. It then counts as not
   * made, which is what the next function finds in a run where that computation hits.
   */
  static boolean madeInACall(Field field) {
    GraphSnapshot made = MADE.get(field.getDeclaringClass()).get(field.getName());
    return made != null && made.holds();
  }

  @Override
  public boolean areAllAccepted() {
    return accepted.holds();
  }

  @Override
  public void accept() {
    if (!accepted.holds()) {
      accepted = new GraphSnapshot(singleton, objects);
      if (singleton != null && isUnmade) {
        MADE.get(singleton.getDeclaringClass()).put(singleton.getName(), accepted);
      }
    }
  }

  @Override
  public int weight() {
    return accepted.weight();
  }
}
