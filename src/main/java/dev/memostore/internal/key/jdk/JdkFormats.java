package dev.memostore.internal.key.jdk;

import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import dev.memostore.internal.key.encoding.ValueSink;
import java.math.RoundingMode;
import java.text.DateFormatSymbols;
import java.text.DecimalFormat;
import java.text.DecimalFormatSymbols;
import java.text.ParsePosition;
import java.text.RuleBasedCollator;
import java.text.SimpleDateFormat;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.HashSet;
import java.util.Set;

/**
 * Formatters and collators: those whose serial form is missing, holds the current time, or varies
 * by JDK.
 */
public final class JdkFormats {
  /** A formatter's layout has this, then an identity hash code, in place of a default value. */
  private static final String HIDDEN_DEFAULT = "DefaultValueParser@";

  private JdkFormats() {}

  /** For a constant, which need not bring the default locale into a key. */
  public static void writeLayoutAndZone(DateTimeFormatter formatter, ValueSink sink) {
    String layout = formatter.toString();
    sink.out().tag(KeyTag.JDK_VALUE).text(layout.contains(HIDDEN_DEFAULT) ? "" : layout);
    sink.part("", formatter.getZone());
  }

  /** Writes the value, or returns false if it is not one of these. */
  static boolean write(Object value, ValueSink sink) {
    if (value instanceof DateTimeFormatter formatter) {
      formatter(formatter, sink);
    } else if (value instanceof SimpleDateFormat format) {
      legacyFormatter(format, sink);
    } else if (value instanceof DecimalFormat format) {
      numberFormat(format, sink);
    } else if (value instanceof RuleBasedCollator collator) {
      sink.out().tag(KeyTag.JDK_VALUE).text("Collator").text(collator.getRules());
      sink.out().int32(collator.getStrength()).int32(collator.getDecomposition());
    } else {
      return false;
    }
    return true;
  }

  /** All of a calendar but its time. */
  static void calendarRules(Calendar calendar, ValueSink sink) {
    sink.out().text(calendar.getCalendarType()).flag(calendar.isLenient());
    sink.out().count(calendar.getFirstDayOfWeek()).count(calendar.getMinimalDaysInFirstWeek());
    sink.part(".getTimeZone()", calendar.getTimeZone());
    sink.part("", calendar instanceof GregorianCalendar it ? it.getGregorianChange() : null);
  }

  private static void formatter(DateTimeFormatter formatter, ValueSink sink) {
    String layout = formatter.toString();
    if (layout.contains(HIDDEN_DEFAULT)) {
      throw UnkeyableValueException.of(
          "is a DateTimeFormatter with parseDefaulting, whose values the JDK hides",
          "Make it a static final constant.");
    }
    sink.out().tag(KeyTag.JDK_VALUE).text("DateTimeFormatter").text(layout);
    sink.out().text(formatter.getDecimalStyle().toString());
    sink.out().text(String.valueOf(formatter.getChronology()));
    sink.part("", formatter.getLocale());
    sink.part("", formatter.getZone());
    sink.part("", formatter.getResolverStyle());
    Set<?> fields = formatter.getResolverFields();
    sink.part("", fields == null ? null : new HashSet<>(fields));
    if (layout.contains("Instant(")) {
      // The layout omits the number of digits.
      sink.out()
          .text(
              formatter.format(ZonedDateTime.of(2000, 1, 1, 0, 0, 0, 123_400_000, ZoneOffset.UTC)));
    }
    if (layout.contains("Text(")) {
      sampleNames(formatter, sink.out());
    }
  }

  /** The layout omits names given by appendText(field, map), so print every month, day and hour. */
  private static void sampleNames(DateTimeFormatter formatter, KeyEncoder out) {
    for (int i = 0; i < 31; i++) {
      int month = i < 12 ? i + 1 : 12;
      out.text(
          formatter.format(ZonedDateTime.of(2000, month, i + 1, i % 24, i, i, 0, ZoneOffset.UTC)));
    }
  }

  private static void numberFormat(DecimalFormat format, ValueSink sink) {
    KeyEncoder out = sink.out().tag(KeyTag.JDK_VALUE).text("DecimalFormat");
    out.text(format.getPositivePrefix()).text(format.getPositiveSuffix());
    out.text(format.getNegativePrefix()).text(format.getNegativeSuffix());
    out.count(format.getMinimumIntegerDigits()).count(format.getMaximumIntegerDigits());
    out.count(format.getMinimumFractionDigits()).count(format.getMaximumFractionDigits());
    out.count(format.getGroupingSize()).flag(format.isGroupingUsed()).int32(format.getMultiplier());
    out.flag(format.isDecimalSeparatorAlwaysShown()).text(format.getRoundingMode().name());
    out.flag(format.isParseIntegerOnly()).flag(format.isParseBigDecimal());
    DecimalFormatSymbols symbols = format.getDecimalFormatSymbols();
    out.count(symbols.getDecimalSeparator()).count(symbols.getGroupingSeparator());
    out.count(symbols.getMonetaryDecimalSeparator()).count(symbols.getMonetaryGroupingSeparator());
    out.count(symbols.getZeroDigit()).count(symbols.getMinusSign());
    out.text(symbols.getExponentSeparator()).text(symbols.getNaN()).text(symbols.getInfinity());
    out.text(symbols.getInternationalCurrencySymbol()).text(symbols.getCurrencySymbol());
    // JDK 17 has no getter for exponents or strict parsing, so try them on a copy.
    DecimalFormat copy = (DecimalFormat) format.clone();
    copy.setRoundingMode(RoundingMode.DOWN);
    String sample = copy.format(1234.5);
    out.text(sample).flag(copy.parse(sample + "?", new ParsePosition(0)) == null);
  }

  @SuppressWarnings("JavaUtilDate") // The format's own API.
  private static void legacyFormatter(SimpleDateFormat format, ValueSink sink) {
    sink.out().tag(KeyTag.JDK_VALUE).text("SimpleDateFormat").text(format.toPattern());
    calendarRules(format.getCalendar(), sink);
    DateFormatSymbols names = format.getDateFormatSymbols();
    sink.part(
        "",
        new String[][] {
          names.getEras(),
          names.getMonths(),
          names.getShortMonths(),
          names.getWeekdays(),
          names.getShortWeekdays(),
          names.getAmPmStrings()
        });
    // A copy prints the locale's digits and zone names, and leaves the format's calendar alone.
    SimpleDateFormat copy = (SimpleDateFormat) format.clone();
    sink.out().text(copy.format(new Date(0)));
    // The century of two-digit years starts 80 years before the format was made, unless it was set.
    if (format.toPattern().replace("yyyy", "").contains("y")) {
      sink.out().int64(Math.floorDiv(format.get2DigitYearStart().getTime(), 86_400_000L));
    }
  }
}
