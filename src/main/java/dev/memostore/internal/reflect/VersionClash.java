package dev.memostore.internal.reflect;

import java.security.CodeSource;

/**
 * Errors that come of a class path whose libraries were built against other versions of each other.
 */
public final class VersionClash {
  private VersionClash() {}

  /** False for a static initializer that threw, and for a missing native library. */
  public static boolean explains(Throwable e) {
    return e instanceof LinkageError
        && !(e instanceof ExceptionInInitializerError
            || e instanceof UnsatisfiedLinkError
            || e.getCause() instanceof ExceptionInInitializerError);
  }

  /** A clause that names the error, and the jar of the library that is suspected. */
  public static String describe(Throwable e, Class<?> suspect) {
    CodeSource source = suspect.getProtectionDomain().getCodeSource();
    return "versions of libraries clash ("
        + e
        + (source == null ? "" : ", with " + source.getLocation())
        + ")";
  }
}
