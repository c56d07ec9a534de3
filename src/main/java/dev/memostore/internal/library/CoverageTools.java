package dev.memostore.internal.library;

import java.lang.reflect.Field;

/** JaCoCo and its like, which add fields to the classes that they measure. */
final class CoverageTools implements Library {
  @Override
  public boolean isDerived(Field field) {
    return field.getName().startsWith("$jacoco") || field.getName().startsWith("__$");
  }

  @Override
  public boolean isAsInFirstRelease() {
    return true;
  }
}
