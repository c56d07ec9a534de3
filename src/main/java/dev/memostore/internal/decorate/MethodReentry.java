package dev.memostore.internal.decorate;

import dev.memostore.internal.agent.AgentLink;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/**
 * Lets the library run a method that the agent has woven. Such a method asks the library first,
 * also when the library calls it, so that call is announced.
 */
final class MethodReentry {
  private static final ThreadLocal<@Nullable Method> ANNOUNCED = new ThreadLocal<>();

  private MethodReentry() {}

  /** The next call of this method on this thread is the computation. */
  static void announce(Method method) {
    if (AgentLink.isPresent()) {
      ANNOUNCED.set(method);
    }
  }

  /** True once for each announcement. */
  static boolean wasAnnounced(Method method) {
    boolean was = method.equals(ANNOUNCED.get());
    if (was) {
      ANNOUNCED.set(null);
    }
    return was;
  }
}
