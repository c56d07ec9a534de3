package dev.memostore.internal.key.statics;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.internal.key.LazyFiller;
import dev.memostore.internal.library.Language;
import java.lang.reflect.Field;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The lazy values in one key or setting, and how each counts.
 *
 * <p>One that is unfilled counts by its recipe: the code that will fill it. So does one that a
 * computation has filled, for as long as nothing changes it or its inputs, since that is how the
 * next function finds it in a run where that computation hits. Any other counts by its content.
 */
public final class LazyValues {
  /** By the holder's identity. Softly, since a value may lead back to its holder. */
  private static final class Table {
    static final Cache<Object, Map<Field, Filling>> BY_HOLDER =
        Caffeine.newBuilder().executor(Runnable::run).weakKeys().softValues().build();
  }

  /** What is known of a value that a computation has found unfilled. */
  private static final class Filling {
    final Object recipe;

    /** The computations that may have filled it. */
    final Set<Object> fillers = ConcurrentHashMap.newKeySet();

    /** Null until one of those has completed, and once the recipe is distrusted. */
    volatile @Nullable Watch watch;

    Filling(Object recipe) {
      this.recipe = recipe;
    }

    boolean holds(Map<Object, Boolean> checked) {
      Watch known = watch;
      return known != null && known.holds(checked);
    }
  }

  private record Slot(@Nullable Object holder, Language.Lazy lazy) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Slot that
          && holder == that.holder
          && lazy.field().equals(that.lazy.field());
    }

    @Override
    public int hashCode() {
      return System.identityHashCode(holder) ^ lazy.field().hashCode();
    }

    Object inTable() {
      return holder == null ? lazy.field().getDeclaringClass() : holder;
    }

    @Nullable Filling filling() {
      Map<Field, Filling> ofHolder = Table.BY_HOLDER.getIfPresent(inTable());
      return ofHolder == null ? null : ofHolder.get(lazy.field());
    }

    Filling filling(Object recipe) {
      return Table.BY_HOLDER
          .get(inTable(), none -> new ConcurrentHashMap<>())
          .computeIfAbsent(lazy.field(), none -> new Filling(recipe));
    }

    boolean isFilled() {
      return lazy.recipeOf(holder) == null;
    }

    @Nullable Object recipe(Map<Object, Boolean> checked) {
      Object pending = lazy.recipeOf(holder);
      Filling filling = pending == null ? filling() : null;
      return filling != null && filling.holds(checked) ? filling.recipe : pending;
    }
  }

  /** Takes note of the values that one call has filled, and of their inputs. */
  public interface Watcher {
    /** What that call has changed since the {@code former} watch, such as a cache, is no change. */
    Watch watch(@Nullable Object holder, Language.Lazy lazy, Object recipe, @Nullable Watch former);
  }

  /** Tells whether a filled value is still what its recipe would give. */
  public interface Watch {
    /** {@code checked} has the answers so far, for the parts that watches share. */
    boolean holds(Map<Object, Boolean> checked);
  }

  private final Function<LazyFiller, Watcher> watchers;

  // Most keys have no lazy value, and make no map.
  private Map<Slot, Object> byRecipe = Map.of();
  private Set<Slot> byContent = Set.of();
  private Map<Object, Boolean> checked = Map.of();

  public LazyValues(Function<LazyFiller, Watcher> watchers) {
    this.watchers = watchers;
  }

  public boolean isEmpty() {
    return byRecipe.isEmpty() && byContent.isEmpty();
  }

  /** Null if it counts by its content. The first answer stands. */
  public @Nullable Object recipeOf(@Nullable Object holder, Language.Lazy lazy) {
    if (isEmpty()) {
      byRecipe = new HashMap<>();
      byContent = new HashSet<>();
      checked = new HashMap<>();
    }
    Slot slot = new Slot(holder, lazy);
    Object recipe = byRecipe.get(slot);
    if (recipe == null && !byContent.contains(slot)) {
      recipe = slot.recipe(checked);
      if (recipe == null) {
        byContent.add(slot);
      } else {
        byRecipe.put(slot, recipe);
      }
    }
    return recipe;
  }

  boolean hasRecipes() {
    return !byRecipe.isEmpty();
  }

  /** Whether all that count by their recipe still may. */
  boolean holds() {
    Map<Object, Boolean> checkedNow = new HashMap<>();
    for (Slot slot : byRecipe.keySet()) {
      if (slot.recipe(checkedNow) == null) {
        return false;
      }
    }
    return true;
  }

  /** Adds what must be held until the computation ends, so that the table does not forget it. */
  public void begin(Object computation, List<@Nullable Object> held) {
    byRecipe.forEach(
        (slot, recipe) -> {
          if (!slot.isFilled()) {
            slot.filling(recipe).fillers.add(computation);
          }
          held.add(Table.BY_HOLDER.getIfPresent(slot.inTable()));
        });
  }

  /**
   * Ends a computation, and adds those that may have filled a value which it used.
   *
   * @param completed null unless what it did to the values is taken for part of filling them
   */
  public void end(Object computation, @Nullable LazyFiller completed, Set<Object> fillers) {
    Watcher watcher = null;
    for (Map.Entry<Slot, Object> entry : byRecipe.entrySet()) {
      Slot slot = entry.getKey();
      Filling filling = slot.filling();
      if (filling != null && !slot.isFilled()) {
        filling.fillers.remove(computation);
      } else if (filling != null) {
        fillers.addAll(filling.fillers);
        if (completed != null) {
          watcher = watcher == null ? watchers.apply(completed) : watcher;
          filling.watch = watcher.watch(slot.holder, slot.lazy, entry.getValue(), filling.watch);
        }
      }
    }
  }

  /** Lets those that are filled count by their content from now on. */
  public void distrustRecipes() {
    for (Slot slot : byRecipe.keySet()) {
      Filling filling = slot.filling();
      if (filling != null) {
        filling.watch = null;
      }
    }
  }
}
