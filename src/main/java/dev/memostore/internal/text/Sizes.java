package dev.memostore.internal.text;

import java.math.BigDecimal;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and prints sizes in bytes. */
public final class Sizes {
  private static final String PREFIXES = "KMGTP";
  private static final long LEAST_WITHOUT_UNIT = 100_000;
  private static final Pattern SIZE =
      Pattern.compile("(\\d+(?:\\.\\d+)?)\\s*(?:([KMGTP])(I)?)?(?:B|BYTES?)?");

  private Sizes() {}

  /**
   * Reads {@code 4096}, {@code 2GB} or {@code 2g} (powers of 1000) and {@code 2 gib} (of 1024).
   *
   * @throws IllegalArgumentException with a message that shows the forms
   */
  public static long parse(String text) {
    Matcher size = SIZE.matcher(text.strip().toUpperCase(Locale.ROOT));
    if (size.matches()) {
      int power = size.group(2) == null ? 0 : PREFIXES.indexOf(size.group(2)) + 1;
      BigDecimal unit = BigDecimal.valueOf(size.group(3) == null ? 1000 : 1024).pow(power);
      BigDecimal bytes = new BigDecimal(size.group(1)).multiply(unit);
      boolean splitsAByte = power == 0 && size.group(1).contains(".");
      if (!splitsAByte && bytes.compareTo(BigDecimal.valueOf(Long.MAX_VALUE)) <= 0) {
        return bytes.longValue();
      }
    }
    throw new IllegalArgumentException(
        "\"" + text + "\" is not a size. Write it like 500MB, 1.5GB or 2GiB.");
  }

  /** As {@link #parse}, but refuses a number without a unit that could well mean MB or GB. */
  public static long parseUnambiguous(String text) {
    long bytes = parse(text);
    if (bytes > 0
        && bytes < LEAST_WITHOUT_UNIT
        && text.strip().chars().allMatch(Character::isDigit)) {
      throw new IllegalArgumentException(
          "\"%s\" has no unit. Write it like %sMB, %sGB or %sB."
              .formatted(text, bytes, bytes, bytes));
    }
    return bytes;
  }

  public static String format(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = Math.min(PREFIXES.length(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
    double amount = bytes / Math.pow(1024, power);
    return String.format(Locale.ROOT, "%.1f %siB", amount, PREFIXES.charAt(power - 1));
  }
}
