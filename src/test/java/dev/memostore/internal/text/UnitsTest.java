package dev.memostore.internal.text;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UnitsTest {
  @ParameterizedTest
  @CsvSource({
    "250ms, PT0.25S",
    "0, PT0S",
    "' 1.5 Hours ', PT1H30M",
    "1h30m, PT1H30M",
    "30d, PT720H",
    "2w, PT336H",
    "PT6H, PT6H",
    "p7d, PT168H"
  })
  void durationsAreReadAsPeopleTypeThem(String text, Duration duration) {
    assertThat(Durations.parse(text)).isEqualTo(duration);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "30",
        "-1s",
        "PT-1S",
        "1,5h",
        "1 month",
        "5s later",
        "h",
        "99999999999999999999999d"
      })
  void anUnclearDurationIsRefused(String text) {
    assertThatThrownBy(() -> Durations.parse(text))
        .hasMessage(
            "\""
                + text
                + "\" is not a duration. Write it like 250ms, 90s, 15m, 6h, 7d or PT1H30M.");
  }

  @ParameterizedTest
  @CsvSource({
    "PT0S, 0 ms",
    "PT0.000012S, 0.012 ms",
    "PT0.0025S, 2.5 ms",
    "PT0.25S, 250 ms",
    "PT4.25S, 4.2 s",
    "PT61S, 1 min 1 s",
    "PT3H5M, 3 h 5 min",
    "PT49H, 2 d 1 h"
  })
  void durationsArePrintedShort(Duration duration, String text) {
    assertThat(Durations.format(duration)).isEqualTo(text);
  }

  @ParameterizedTest
  @CsvSource({
    "2GB, 2000000000",
    "2 gib, 2147483648",
    "1.5m, 1500000",
    "4096, 4096",
    "7 bytes, 7",
    "1Ki, 1024"
  })
  void sizesAreReadAsPeopleTypeThem(String text, long bytes) {
    assertThat(Sizes.parse(text)).isEqualTo(bytes);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "-1", "1,5GB", "GB", "2 gigs", "99999999PB"})
  void anUnclearSizeIsRefused(String text) {
    assertThatThrownBy(() -> Sizes.parse(text)).hasMessageContaining("is not a size");
  }

  @ParameterizedTest
  @ValueSource(strings = {"6M", " 6 M", "1.5M", "6M 2d", "1w6M"})
  void whatMayMeanMonthsIsRefusedWhereItMatters(String text) {
    assertThatThrownBy(() -> Durations.parseUnambiguous(text))
        .hasMessageContaining("minutes or months");
  }

  @ParameterizedTest
  @CsvSource({"6m, PT6M", "6 Min, PT6M", "1H30M, PT90M", "PT6M, PT6M", "6MS, PT0.006S"})
  void whatCanOnlyMeanMinutesIsRead(String text, Duration duration) {
    assertThat(Durations.parseUnambiguous(text)).isEqualTo(duration);
  }

  @ParameterizedTest
  @CsvSource({"0, 0", "2B, 2", "100000, 100000", "1.5g, 1500000000"})
  void aSizeThatHasOneMeaningIsRead(String text, long bytes) {
    assertThat(Sizes.parseUnambiguous(text)).isEqualTo(bytes);
  }
}
