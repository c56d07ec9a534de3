package dev.memostore.internal.agent.watch;

import org.jspecify.annotations.Nullable;

/**
 * Whether the agent still observes. It writes to standard error, since a logger may not be up yet.
 */
public final class AgentStatus {
  private static volatile boolean isObserving = true;

  private AgentStatus() {}

  static boolean isObserving() {
    return isObserving;
  }

  /** Turns observation off for good, with one warning. */
  public static void fail(String what, @Nullable Throwable cause) {
    synchronized (AgentStatus.class) {
      if (!isObserving) {
        return;
      }
      isObserving = false;
    }
    warn(
        "observation is off, because "
            + what
            + (cause == null ? "" : " (" + cause + ")")
            + ". Computations that are running are not stored, and later ones are tracked as without the agent.");
  }

  static void warn(String message) {
    System.err.println("WARNING: memostore agent: " + message);
  }
}
