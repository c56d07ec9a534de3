package dev.memostore.cli;

import dev.memostore.internal.text.Escapes;
import java.io.IOException;
import java.io.Writer;

/**
 * Escapes what JSON allows in a string and a terminal would obey. Below DEL the JSON writer has
 * done so; above it, a character can only be inside a string.
 */
final class SafeJsonOutput extends Writer {
  private static final char DEL = 0x7f;

  private final Writer out;

  SafeJsonOutput(Writer out) {
    this.out = out;
  }

  @Override
  public void write(char[] units, int offset, int length) throws IOException {
    int from = offset;
    for (int at = offset; at < offset + length; at++) {
      if (units[at] >= DEL && Escapes.isUnsafe(units[at])) {
        out.write(units, from, at - from);
        out.write(Escapes.escape(units[at]));
        from = at + 1;
      }
    }
    out.write(units, from, offset + length - from);
  }

  @Override
  public void flush() throws IOException {
    out.flush();
  }

  @Override
  public void close() throws IOException {
    out.close();
  }
}
