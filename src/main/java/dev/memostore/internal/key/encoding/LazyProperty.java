package dev.memostore.internal.key.encoding;

import dev.memostore.internal.library.Language;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** A lazy value in a cell, with the field that holds the cell. That field tells its code. */
public record LazyProperty(Language.LazyCell cell, Field property) implements Language.Lazy {
  @Override
  public Field field() {
    return cell.field();
  }

  @Override
  public @Nullable Object recipeOf(@Nullable Object holder) {
    return cell.recipeOf(holder);
  }
}
