package dev.memostore.internal.key.shape;

import dev.memostore.internal.code.LambdaSites;
import dev.memostore.internal.key.encoding.KeyShape;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.LazyProperty;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.encoding.PartialValue;
import dev.memostore.internal.key.encoding.ValueSink;
import dev.memostore.internal.library.Language;
import dev.memostore.internal.library.Libraries;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Stands for a lazy value in a cell by the function that fills it: its code, and what it has
 * captured.
 */
public final class LazyRecipe implements PartialValue {
  private final Object cell;
  private final Object function;

  /** The object in whose field the cell is, which is in the key already. */
  private final @Nullable Object owner;

  private final @Nullable Field field;

  /** Whether only those fields of the owner count that the code reads. */
  private final boolean isReceiver;

  private LazyRecipe(
      Object cell,
      Object function,
      @Nullable Object owner,
      @Nullable Field field,
      boolean isReceiver) {
    this.cell = cell;
    this.function = function;
    this.owner = owner;
    this.field = field;
    this.isReceiver = isReceiver;
  }

  /** What to write for the value of a field: a recipe, or else the value itself. */
  public static @Nullable Object orValue(
      @Nullable Object value, Object owner, Field field, boolean isReceiver, ValueSink sink) {
    Language.LazyCell lazy = Libraries.cellOf(value);
    Object function = lazy == null ? null : sink.recipeOf(value, new LazyProperty(lazy, field));
    return value == null || function == null
        ? value
        : new LazyRecipe(value, function, owner, field, isReceiver);
  }

  /** For cells that are met elsewhere than in a property. */
  static KeyShape shapeOf(Language.LazyCell lazy, KeyShape filled) {
    return (cell, sink) -> {
      Object function = sink.recipeOf(cell, lazy);
      if (function == null) {
        filled.write(cell, sink);
      } else {
        new LazyRecipe(cell, function, null, null, false).write(sink);
      }
    };
  }

  @Override
  public void write(ValueSink sink) {
    sink.out().tag(KeyTag.LAZY);
    if (!function.getClass().isHidden() || function instanceof Serializable) {
      sink.part("", function);
      return;
    }
    List<@Nullable Object> captured = new ArrayList<>();
    for (Field capture : LambdaSites.capturesOf(function.getClass())) {
      captured.add(MemberAccess.read(MemberAccess.open(capture, function.getClass()), function));
    }
    boolean hasThis = owner != null && !captured.isEmpty() && captured.get(0) == owner;
    LambdaSites.Site site = LambdaSites.of(function.getClass(), field, hasThis && isReceiver);
    if (site == null) {
      writeValue(sink);
      return;
    }
    sink.closure(site.code(), captured);
    if (!site.isOfField()) {
      sink.fingerprint(site.code()); // Another lambda could be in its place.
    }
    for (int i = 0; i < captured.size(); i++) {
      if (owner != null && captured.get(i) == owner && (i == 0 || !isReceiver)) {
        sink.out().tag(KeyTag.SELF);
      } else {
        sink.held(".captured", captured.get(i), false);
      }
    }
  }

  /** Where its code is unknown, only its value tells what it is. */
  private void writeValue(ValueSink sink) {
    sink.out().tag(KeyTag.END);
    sink.part(".value", Objects.requireNonNull(Libraries.cellOf(cell)).force(cell));
  }
}
