package dev.memostore.internal.text;

import dev.memostore.internal.agent.Unobserved;
import java.lang.System.Logger;
import java.lang.System.Logger.Level;

/**
 * The library's one logger. Starting a logging framework is slow, so hits never touch this. A
 * message becomes one line that is safe to print, whatever names it quotes.
 */
public final class Log {
  private static final String NAME = "dev.memostore";
  private static final Logger LOGGER = System.getLogger(NAME);
  private static final boolean IS_JAVA_UTIL_LOGGING =
      "java.logging".equals(LOGGER.getClass().getModule().getName());

  private Log() {}

  @Unobserved
  public static void warn(String message) {
    log(Level.WARNING, message);
  }

  @Unobserved
  public static void info(String message) {
    log(Level.INFO, message);
  }

  @Unobserved
  public static boolean debugging() {
    return LOGGER.isLoggable(Level.DEBUG);
  }

  @Unobserved
  public static void debug(String message) {
    log(Level.DEBUG, message);
  }

  private static void log(Level level, String message) {
    if (IS_JAVA_UTIL_LOGGING) {
      // Its usual format prints the source in place of the logger's name, and would find this
      // class.
      java.util.logging.Logger.getLogger(NAME)
          .logp(
              java.util.logging.Level.parse(String.valueOf(level.getSeverity())),
              NAME,
              null,
              Escapes.safe(message));
    } else {
      LOGGER.log(level, Escapes.safe(message));
    }
  }
}
