package dev.memostore.internal.code;

/** A class that a function is given as a value. There is one instance per class. */
public final class Reflected {
  private static final ClassValue<Reflected> ALL =
      new ClassValue<>() {
        @Override
        protected Reflected computeValue(Class<?> type) {
          return new Reflected(type);
        }
      };

  final Class<?> type;

  private Reflected(Class<?> type) {
    this.type = type;
  }

  /** For a class that {@link Reach#counts}. */
  public static Reflected of(Class<?> type) {
    return ALL.get(type);
  }
}
