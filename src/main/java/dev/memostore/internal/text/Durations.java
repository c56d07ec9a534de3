package dev.memostore.internal.text;

import dev.memostore.MemoException;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.time.Duration;
import java.time.format.DateTimeParseException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads, checks and prints durations. */
public final class Durations {
  private static final Pattern TERM = Pattern.compile("\\G(\\d+(?:\\.\\d+)?)\\s*([a-z]+)\\s*");
  private static final Pattern MAYBE_MONTHS =
      Pattern.compile("[^hHpP]*\\d\\s*M(?![a-zA-Z]).*", Pattern.DOTALL);
  private static final long SECOND = 1_000_000_000L;
  private static final Duration LONGEST = Duration.ofNanos(Long.MAX_VALUE);

  private Durations() {}

  /**
   * Reads {@code 250ms}, {@code 1.5 hours}, {@code 1h30m}, {@code 0} or ISO-8601.
   *
   * @throws IllegalArgumentException with a message that shows the forms
   */
  public static Duration parse(String text) {
    String typed = text.strip().toLowerCase(Locale.ROOT);
    try {
      Duration duration = typed.startsWith("p") ? Duration.parse(typed) : sumOfTerms(typed);
      if (!duration.isNegative()) {
        return duration;
      }
    } catch (DateTimeParseException | ArithmeticException | IllegalArgumentException e) {
      throw malformed(text);
    }
    throw malformed(text);
  }

  /**
   * As {@link #parse}, but refuses {@code 6M}, which many mean as months, unless hours come first.
   */
  public static Duration parseUnambiguous(String text) {
    Duration duration = parse(text);
    if (MAYBE_MONTHS.matcher(text).matches()) {
      throw new IllegalArgumentException(
          "\""
              + text
              + "\" could mean minutes or months. Write minutes like 6min, and months in days, like 180d.");
    }
    return duration;
  }

  private static Duration sumOfTerms(String typed) {
    if (typed.equals("0")) {
      return Duration.ZERO;
    }
    BigDecimal nanos = BigDecimal.ZERO;
    int end = -1;
    for (Matcher term = TERM.matcher(typed); term.find(); end = term.end()) {
      BigDecimal unit = BigDecimal.valueOf(nanosIn(term.group(2)));
      nanos = nanos.add(new BigDecimal(term.group(1)).multiply(unit));
    }
    if (end != typed.length()) {
      throw malformed(typed);
    }
    BigInteger[] parts = nanos.toBigInteger().divideAndRemainder(BigInteger.valueOf(SECOND));
    return Duration.ofSeconds(parts[0].longValueExact(), parts[1].longValue());
  }

  private static long nanosIn(String unit) {
    return switch (unit) {
      case "ns" -> 1;
      case "us" -> 1_000;
      case "ms", "millisecond", "milliseconds" -> 1_000_000;
      case "s", "sec", "secs", "second", "seconds" -> SECOND;
      case "m", "min", "mins", "minute", "minutes" -> 60 * SECOND;
      case "h", "hr", "hrs", "hour", "hours" -> 3_600 * SECOND;
      case "d", "day", "days" -> 86_400 * SECOND;
      case "w", "week", "weeks" -> 604_800 * SECOND;
      default -> throw malformed(unit);
    };
  }

  private static IllegalArgumentException malformed(String text) {
    return new IllegalArgumentException(
        "\"" + text + "\" is not a duration. Write it like 250ms, 90s, 15m, 6h, 7d or PT1H30M.");
  }

  public static Duration notNegative(String what, Duration duration) {
    if (duration.isNegative()) {
      throw new MemoException(what + " is negative (" + duration + "). Give zero or more.");
    }
    return duration;
  }

  /** Saturates at 292 years. */
  public static long nanos(Duration duration) {
    return duration.compareTo(LONGEST) >= 0 ? Long.MAX_VALUE : duration.toNanos();
  }

  /** From 292 years on, the greatest long, which stands for ever. */
  public static long millis(Duration duration) {
    return duration.compareTo(LONGEST) >= 0 ? Long.MAX_VALUE : duration.toMillis();
  }

  /** Prints two or three significant digits: {@code 250 ms}, {@code 4.2 s}, {@code 3 h 5 min}. */
  public static String format(Duration duration) {
    long seconds = duration.toSeconds();
    if (seconds >= 86_400) {
      return duration.toDays() + " d " + duration.toHoursPart() + " h";
    }
    if (seconds >= 3_600) {
      return duration.toHours() + " h " + duration.toMinutesPart() + " min";
    }
    if (seconds >= 60) {
      return duration.toMinutes() + " min " + duration.toSecondsPart() + " s";
    }
    if (seconds >= 1) {
      return seconds + "." + duration.toMillisPart() / 100 + " s";
    }
    long nanos = Math.max(0, nanos(duration));
    return nanos == 0 || nanos >= 10_000_000
        ? nanos / 1_000_000 + " ms"
        : String.format(Locale.ROOT, nanos < 100_000 ? "%.3f ms" : "%.1f ms", nanos / 1e6);
  }
}
