package dev.memostore.internal.call;

import dev.memostore.MemoException;
import java.util.Locale;

/** How a whole run uses its stores, chosen from outside the program. */
enum RunMode {
  ON,
  OFF,
  REFRESH,
  READ_ONLY;

  private static final String PROPERTY = "memostore.mode";
  private static final String VARIABLE = "MEMOSTORE_MODE";

  static RunMode ofThisRun() {
    String property = System.getProperty(PROPERTY);
    String typed = property != null ? property : System.getenv(VARIABLE);
    return switch (typed == null ? "" : typed.strip().toLowerCase(Locale.ROOT)) {
      case "", "on" -> ON;
      case "off" -> OFF;
      case "refresh" -> REFRESH;
      case "read-only", "read_only", "readonly" -> READ_ONLY;
      default ->
          throw new MemoException(
              (property != null ? PROPERTY : VARIABLE)
                  + " is \""
                  + typed
                  + "\". Set it to on, off, refresh or read-only.");
    };
  }
}
