package dev.memostore.internal.code;

/** A class that a function is given as a value. There is one instance per class. */
public final class ReflectedClass {
  private static final ClassValue<ReflectedClass> ALL =
      new ClassValue<>() {
        @Override
        protected ReflectedClass computeValue(Class<?> type) {
          return new ReflectedClass(type);
        }
      };

  final Class<?> type;

  private ReflectedClass(Class<?> type) {
    this.type = type;
  }

  /** For a class that {@link ReachableCode#counts}. */
  public static ReflectedClass of(Class<?> type) {
    return ALL.get(type);
  }
}
