package dev.memostore.internal.library;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Comparator;
import java.util.Locale;

final class Tablesaw implements Library {
  /** Columns each hold a fixed lambda that compares their own rows. */
  @Override
  public boolean isDerived(Field field) {
    return field.getDeclaringClass().getName().startsWith("tech.tablesaw.")
        && Modifier.isFinal(field.getModifiers())
        && Comparator.class.isAssignableFrom(field.getType())
        && field.getName().toLowerCase(Locale.ROOT).endsWith("comparator");
  }
}
