package dev.memostore.internal.text;

import java.util.HexFormat;

/** Makes text from names, arguments and files safe to print. */
public final class Escapes {
  private Escapes() {}

  /** Whether a character could move the cursor, change colours or reorder a line. */
  public static boolean isUnsafe(int point) {
    return switch (Character.getType(point)) {
      case Character.CONTROL,
          Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR,
          Character.SURROGATE ->
          true;
      default -> false;
    };
  }

  /** One line, with each unsafe character written as Java and JSON would. */
  public static String safe(String text) {
    StringBuilder safe = new StringBuilder();
    for (int point : text.codePoints().toArray()) {
      if (isUnsafe(point)) {
        for (char unit : Character.toChars(point)) {
          safe.append(escape(unit));
        }
      } else {
        safe.appendCodePoint(point);
      }
    }
    return safe.toString();
  }

  public static String escape(char unit) {
    return switch (unit) {
      case '\n' -> "\\n";
      case '\r' -> "\\r";
      case '\t' -> "\\t";
      default -> "\\u" + HexFormat.of().toHexDigits(unit);
    };
  }
}
