package dev.memostore.internal.text;

import dev.memostore.internal.agent.Unobserved;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/**
 * The library's one logger. Starting a logging framework is slow, so hits never touch this. A
 * message becomes one line that is safe to print, whatever names it quotes.
 */
public final class Log {
  private static final Logger LOGGER = System.getLogger("dev.memostore");

  private Log() {}

  @Unobserved
  public static void warn(String message) {
    LOGGER.log(Level.WARNING, Escapes.safe(message));
  }

  @Unobserved
  public static void info(String message) {
    LOGGER.log(Level.INFO, Escapes.safe(message));
  }

  @Unobserved
  public static boolean debugging() {
    return LOGGER.isLoggable(Level.DEBUG);
  }

  @Unobserved
  public static void debug(String message) {
    LOGGER.log(Level.DEBUG, Escapes.safe(message));
  }
}
