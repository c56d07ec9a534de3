package dev.memostore.cli;

import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.Escapes;
import dev.memostore.internal.text.Sizes;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.StringJoiner;

/** Text for a terminal. */
final class Text {
  private static final int BAR_WIDTH = 10;

  private Text() {}

  static String bar(long value, long most) {
    int filled = value <= 0 ? 0 : (int) Math.max(1, Math.round((double) BAR_WIDTH * value / most));
    return "#".repeat(filled) + ".".repeat(BAR_WIDTH - filled);
  }

  static String nanos(long nanos) {
    return Durations.format(Duration.ofNanos(nanos));
  }

  static String entries(long count) {
    return count + (count == 1 ? " entry" : " entries");
  }

  static String usage(Usage usage) {
    return entries(usage.entries())
        + " ("
        + Sizes.format(usage.bytes())
        + ", "
        + nanos(usage.computeNanos())
        + " of computation)";
  }

  /**
   * Prints rows in columns.
   *
   * @param alignment for each column, {@code l} or {@code r}
   */
  static void table(PrintWriter out, String alignment, List<List<String>> rows) {
    int[] widths = new int[alignment.length()];
    for (List<String> row : rows) {
      for (int i = 0; i < widths.length; i++) {
        widths[i] = Math.max(widths[i], Escapes.safe(row.get(i)).length());
      }
    }
    rows.forEach(row -> out.println(row(alignment, widths, row)));
  }

  static String row(String alignment, int[] widths, List<String> cells) {
    StringJoiner line = new StringJoiner("  ");
    for (int i = 0; i < widths.length; i++) {
      String cell = Escapes.safe(cells.get(i));
      String padding = " ".repeat(Math.max(0, widths[i] - cell.length()));
      line.add(alignment.charAt(i) == 'l' ? cell + padding : padding + cell);
    }
    return line.toString().stripTrailing();
  }
}
