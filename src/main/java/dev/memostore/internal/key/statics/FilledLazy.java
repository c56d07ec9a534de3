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
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Watches a lazy value that a call has filled, and what it was made from. Once either changes, its
 * recipe no longer tells its content.
 */
public final class FilledLazy implements LazyValues.Watch {
  /** Compares all of a value, since state and arguments would be keyed in full. */
  public static final LazyValues.Watcher IN_A_CALL =
      (holder, lazy, recipe, filler) ->
          new FilledLazy(holder, lazy, recipe, filler, Integer.MAX_VALUE);

  static final LazyValues.Watcher IN_A_SETTING =
      (holder, lazy, recipe, filler) ->
          new FilledLazy(holder, lazy, recipe, filler, GraphSnapshot.MOST_WATCHED);

  private final @Nullable Object value;
  private final int mostWatched;
  private final RecipeReads reads;
  private final List<Object> objects = new ArrayList<>();
  private final List<Field> settings;
  private final BooleanSupplier isOutsideUnchanged;
  private volatile List<GraphSnapshot> asLeft;

  private FilledLazy(
      @Nullable Object holder,
      Language.Lazy lazy,
      Object recipe,
      LazyFiller filler,
      int mostWatched) {
    this.value = MemberAccess.read(lazy.field(), holder);
    this.mostWatched = mostWatched;
    List<@Nullable Object> inputs = new ArrayList<>();
    List<EntryPoint> code;
    if (recipe instanceof Map<?, ?> cleared) {
      // A local one is kept by the language's library, and filled by code elsewhere.
      boolean isLocal =
          Libraries.anyLanguage(language -> language.owns(lazy.field().getDeclaringClass()));
      code = isLocal ? List.of() : Recipes.ofField(lazy.field());
      inputs.add(holder);
      inputs.addAll(cleared.values());
    } else {
      code =
          Recipes.ofFunction(
              recipe.getClass(), lazy instanceof LazyProperty held ? held.property() : null);
      inputs.add(recipe);
    }
    if (code.isEmpty()) {
      inputs.addAll(filler.values());
    }
    inputs.stream().filter(Objects::nonNull).forEach(objects::add);
    reads = filler.code().readsOf(code);
    settings =
        filler.code().settings().stream()
            .filter(
                field ->
                    isInput(field)
                        && !field.isAnnotationPresent(NotKey.class)
                        && field.trySetAccessible())
            .toList();
    isOutsideUnchanged = filler.watchOutside();
    asLeft = snapshots();
  }

  @Override
  public boolean holds() {
    return isAsLeft() && isOutsideUnchanged.getAsBoolean();
  }

  @Override
  public void acceptOwnChanges() {
    if (!isAsLeft()) {
      asLeft = snapshots();
    }
  }

  private boolean isAsLeft() {
    return asLeft.stream().allMatch(GraphSnapshot::holds);
  }

  private boolean isInput(Field field) {
    return reads.includes(field)
        && Libraries.ofLanguage(language -> language.laziesFlaggedBy(field)) == null;
  }

  private List<GraphSnapshot> snapshots() {
    List<GraphSnapshot> all = new ArrayList<>();
    if (value != null) {
      all.add(new GraphSnapshot(null, List.of(value), mostWatched, any -> true));
    }
    all.add(new GraphSnapshot(null, objects, mostWatched, this::isInput));
    for (Field setting : settings) {
      all.add(new GraphSnapshot(setting, List.of(), GraphSnapshot.MOST_WATCHED, this::isInput));
    }
    return all;
  }
}
