package dev.memostore.internal.text;

import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/**
 * The library's one logger. Starting a logging framework is slow, so hits never touch this. A
 * message becomes one line that is safe to print, whatever names it quotes.
 */
public final class Log {
  private static final Logger LOGGER = System.getLogger("dev.memostore");

  private Log() {}

  public static void warn(String message) {
    LOGGER.log(Level.WARNING, Escapes.safe(message));
  }

  public static void info(String message) {
    LOGGER.log(Level.INFO, Escapes.safe(message));
  }

  public static boolean debugging() {
    return LOGGER.isLoggable(Level.DEBUG);
  }

  public static void debug(String message) {
    LOGGER.log(Level.DEBUG, Escapes.safe(message));
  }
}
