package dev.memostore.internal.key;

import java.io.File;
import java.nio.file.Path;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Calendar;
import java.util.Date;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Recognises what a program makes anew each time it runs: a time since its start, or a UUID. */
public final class RunValues {
  /** The system knows the start of a process only to a second. */
  private static final long SLACK_MILLIS = 2_000;

  private static final int LONGEST_TEXT = 200;
  private static final Pattern RANDOM_UUID =
      Pattern.compile(
          "\\p{XDigit}{8}-\\p{XDigit}{4}-[47]\\p{XDigit}{3}-\\p{XDigit}{4}-\\p{XDigit}{12}");
  private static final Pattern EPOCH_MILLIS = Pattern.compile("\\d{13}");
  private static final long START =
      ProcessHandle.current().info().startInstant().orElseGet(Instant::now).toEpochMilli()
          - SLACK_MILLIS;

  private RunValues() {}

  public static boolean isOfThisRun(@Nullable Object value) {
    if (value instanceof Long number) {
      return isSinceStart(number)
          || isNanoTime(number)
          || (number == (int) (long) number && isSinceStart(number * 1000));
    } else if (value instanceof UUID || value instanceof String) {
      return isStamp(value.toString()) && !isOnCommandLine(value);
    }
    Instant instant = instantOf(value);
    return instant != null
        && instant.isAfter(Instant.ofEpochMilli(START))
        && !instant.isAfter(Instant.now());
  }

  /** Whether somebody has passed it to {@code main}. */
  static boolean isOnCommandLine(@Nullable Object value) {
    boolean isPlain =
        value instanceof String
            || value instanceof Number
            || value instanceof UUID
            || value instanceof Path
            || value instanceof File;
    String command = System.getProperty("sun.java.command", "") + " ";
    return isPlain && (command.contains(" " + value + " ") || command.contains("=" + value + " "));
  }

  private static @Nullable Instant instantOf(@Nullable Object value) {
    if (value instanceof Instant instant) {
      return instant;
    } else if (value instanceof ZonedDateTime time) {
      return time.toInstant();
    } else if (value instanceof OffsetDateTime time) {
      return time.toInstant();
    } else if (value instanceof LocalDateTime time) {
      return time.atZone(ZoneId.systemDefault()).toInstant();
    } else if (value instanceof LocalTime time) {
      return instantOf(time.atDate(LocalDate.now(ZoneId.systemDefault())));
    } else if (value instanceof Calendar calendar) {
      return calendar.toInstant();
    }
    return value instanceof Date date ? millisOf(date) : null;
  }

  @SuppressWarnings("JavaUtilDate") // The toInstant of a java.sql.Date throws.
  private static Instant millisOf(Date date) {
    return Instant.ofEpochMilli(date.getTime());
  }

  private static boolean isSinceStart(long millis) {
    return millis >= START && millis <= System.currentTimeMillis();
  }

  private static boolean isNanoTime(long nanos) {
    long ago = System.nanoTime() - nanos;
    return Math.abs(nanos) > Integer.MAX_VALUE
        && ago >= 0
        && ago / 1_000_000 <= System.currentTimeMillis() - START;
  }

  /** Such as "run-20270301-021500". A date without a time is more likely to be an input. */
  private static boolean isStamp(String text) {
    if (text.length() > LONGEST_TEXT) {
      return false;
    }
    Matcher millis = EPOCH_MILLIS.matcher(text);
    String today = LocalDate.now(ZoneId.systemDefault()).format(DateTimeFormatter.BASIC_ISO_DATE);
    return RANDOM_UUID.matcher(text).find()
        || (millis.find() && isSinceStart(Long.parseLong(millis.group())))
        || text.replaceAll("\\D", "").matches(".*" + today + "\\d{6}.*");
  }
}
