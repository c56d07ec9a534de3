package examples;

import java.util.stream.IntStream;

/** The expensive part: Levenshtein distance, in time proportional to both lengths. */
final class EditDistance {
  private EditDistance() {}

  /** From 0, for nothing in common, to 1 for equal texts. */
  static double similarity(String first, String second) {
    int[] a = first.codePoints().toArray();
    int[] b = second.codePoints().toArray();
    return 1 - (double) distance(a, b) / Math.max(1, Math.max(a.length, b.length));
  }

  private static int distance(int[] a, int[] b) {
    int[] row = IntStream.rangeClosed(0, b.length).toArray();
    for (int letter : a) {
      advance(row, letter, b);
    }
    return row[b.length];
  }

  /** Turns the distances from a text to each prefix of b into those of a text one letter longer. */
  private static void advance(int[] row, int letter, int[] b) {
    int diagonal = row[0];
    int left = ++row[0];
    for (int j = 0; j < b.length; j++) {
      int above = row[j + 1];
      left = Math.min(left + 1, Math.min(above + 1, diagonal + (letter == b[j] ? 0 : 1)));
      row[j + 1] = left;
      diagonal = above;
    }
  }
}
