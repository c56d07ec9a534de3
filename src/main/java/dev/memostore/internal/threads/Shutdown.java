package dev.memostore.internal.threads;

/** Tells whether the JVM has begun to shut down. */
public final class Shutdown {
  private static final Thread NO_HOOK = new Thread(null, null, "memostore-no-hook", 0, false);

  static {
    // Or it would keep the class loader of whoever came first.
    NO_HOOK.setContextClassLoader(null);
  }

  private Shutdown() {}

  /** True before any hook has started, which a hook of our own could not promise. */
  public static boolean hasBegun() {
    try {
      Runtime.getRuntime().removeShutdownHook(NO_HOOK);
      return false;
    } catch (IllegalStateException shuttingDown) {
      return true;
    } catch (SecurityException cannotTell) {
      return false;
    }
  }
}
