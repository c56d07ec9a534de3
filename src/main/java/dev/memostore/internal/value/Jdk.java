package dev.memostore.internal.value;

/** Tells the JDK's classes, whose fields are closed and vary by release, from everyone else's. */
final class Jdk {
  private static final ClassLoader PLATFORM = ClassLoader.getPlatformClassLoader();

  private Jdk() {}

  /** True for primitives too. An array belongs where its element type does. */
  static boolean owns(Class<?> type) {
    ClassLoader loader = type.getClassLoader();
    return loader == null || loader == PLATFORM;
  }
}
