package dev.memostore.internal.library.spring;

/** Knows Spring's classes by name, since Spring may be absent or in another class loader. */
final class SpringObjects {
  static final String CONTAINER = "org.springframework.beans.factory.BeanFactory";

  private SpringObjects() {}

  static boolean isSprings(Class<?> type) {
    return type.getName().startsWith("org.springframework.");
  }
}
