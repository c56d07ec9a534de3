package dev.memostore.internal.key.statics;

import dev.memostore.NotKey;
import dev.memostore.internal.code.EntryPoint;
import dev.memostore.internal.code.RecipeReads;
import dev.memostore.internal.code.Recipes;
import dev.memostore.internal.key.LazyFiller;
import dev.memostore.internal.key.encoding.LazyProperty;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Makes the watches on the lazy values that one call has filled, and on what they were made from.
 * There may be thousands with inputs in common, so each object is in one snapshot only.
 */
public final class LazyWatches implements LazyValues.Watcher {
  private final LazyFiller filler;
  private final int mostWatched;
  private final BooleanSupplier outside;
  private final Map<Object, Boolean> checked = new HashMap<>();
  private final IdentityHashMap<Object, GraphSnapshot> ofValues = new IdentityHashMap<>();
  private final Map<RecipeReads, IdentityHashMap<Object, GraphSnapshot>> ofInputs = new HashMap<>();

  /** What a value was made from. */
  private record Inputs(
      RecipeReads reads, List<Object> objects, List<Field> settings, BooleanSupplier outside) {}

  private record Snapshots(Inputs inputs, List<GraphSnapshot> all) implements LazyValues.Watch {
    @Override
    public boolean holds(Map<Object, Boolean> checked) {
      return areAsLeft(checked)
          && checked.computeIfAbsent(inputs.outside, same -> inputs.outside.getAsBoolean());
    }

    boolean areAsLeft(Map<Object, Boolean> checked) {
      return all.stream().allMatch(snapshot -> snapshot.holdsWithOthers(checked));
    }
  }

  private LazyWatches(LazyFiller filler, int mostWatched) {
    this.filler = filler;
    this.mostWatched = mostWatched;
    this.outside = filler.watchOutside();
  }

  /** They compare all of a value, since state and arguments would be keyed in full. */
  public static LazyValues.Watcher inACall(LazyFiller filler) {
    return new LazyWatches(filler, Integer.MAX_VALUE);
  }

  static LazyValues.Watcher inASetting(LazyFiller filler) {
    return new LazyWatches(filler, GraphSnapshot.MOST_WATCHED);
  }

  @Override
  public LazyValues.Watch watch(
      @Nullable Object holder,
      Language.Lazy lazy,
      Object recipe,
      LazyValues.@Nullable Watch former) {
    if (former instanceof Snapshots known && known.areAsLeft(checked)) {
      return known;
    }
    Inputs inputs =
        former instanceof Snapshots known ? known.inputs : inputsOf(holder, lazy, recipe);
    Predicate<Field> isInput = field -> isInput(field, inputs.reads);
    IdentityHashMap<Object, GraphSnapshot> taken =
        ofInputs.computeIfAbsent(inputs.reads, none -> new IdentityHashMap<>());
    List<GraphSnapshot> all = new ArrayList<>();
    Object value = MemberAccess.read(lazy.field(), holder);
    if (value != null) {
      all.add(new GraphSnapshot(null, List.of(value), mostWatched, any -> true, ofValues));
    }
    all.add(new GraphSnapshot(null, inputs.objects, mostWatched, isInput, taken));
    for (Field setting : inputs.settings) {
      all.add(new GraphSnapshot(setting, List.of(), GraphSnapshot.MOST_WATCHED, isInput, taken));
    }
    return new Snapshots(inputs, all);
  }

  private Inputs inputsOf(@Nullable Object holder, Language.Lazy lazy, Object recipe) {
    List<@Nullable Object> objects = new ArrayList<>();
    List<EntryPoint> code;
    if (recipe instanceof Map<?, ?> cleared) {
      // A local one is kept by the language's library, and filled by code elsewhere.
      boolean isLocal =
          Libraries.anyLanguage(language -> language.owns(lazy.field().getDeclaringClass()));
      code = isLocal ? List.of() : Recipes.ofField(lazy.field());
      objects.add(holder);
      objects.addAll(cleared.values());
    } else {
      code =
          Recipes.ofFunction(
              recipe.getClass(), lazy instanceof LazyProperty held ? held.property() : null);
      objects.add(recipe);
    }
    if (code.isEmpty()) {
      objects.addAll(filler.values());
    }
    RecipeReads reads = filler.code().readsOf(code);
    List<Field> settings =
        filler.code().settings().stream()
            .filter(
                field ->
                    isInput(field, reads)
                        && !field.isAnnotationPresent(NotKey.class)
                        && field.trySetAccessible())
            .toList();
    return new Inputs(reads, objects.stream().filter(Objects::nonNull).toList(), settings, outside);
  }

  private static boolean isInput(Field field, RecipeReads reads) {
    return reads.includes(field)
        && Libraries.ofLanguage(language -> language.laziesFlaggedBy(field)) == null;
  }
}
