package dev.memostore.internal.key.statics;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class RereadRationTest {
  private static final long MILLI = 1_000_000;

  private long now = Long.MAX_VALUE - 1_000 * MILLI; // It wraps round on the way.
  private final RereadRation ration = new RereadRation(() -> now);

  /** Makes calls a millisecond apart, and returns the time spent on readings of ten. */
  private long millisOfReading(int calls) {
    long spent = 0;
    for (int i = 0; i < calls; i++, now += MILLI) {
      if (ration.isDue()) {
        now += 10 * MILLI;
        ration.spend(10 * MILLI);
        spent += 10;
      }
    }
    return spent;
  }

  @Test
  void everyCallReadsUntilTheAllowanceIsSpent() {
    assertThat(millisOfReading(4 + 25)).isEqualTo(40 + 250);
    assertThat(ration.hasSkipped()).isFalse();
    assertThat(millisOfReading(25)).isLessThanOrEqualTo(10);
    assertThat(ration.hasSkipped()).isTrue();
  }

  @Test
  void afterThatReadingTakesAFiftiethOfTheTime() {
    millisOfReading(100);
    assertThat(millisOfReading(98_000)).isBetween(1_990L, 2_010L);
  }

  @Test
  void aLongPauseRestoresTheAllowanceAndNoMore() {
    millisOfReading(100);
    now += 3_600_000 * MILLI;
    assertThat(millisOfReading(50)).isBetween(250L, 270L);
  }

  @Test
  void theFirstReadingsAreMadeWhateverTheyCost() {
    for (int i = 0; i < 5; i++) {
      assertThat(ration.isDue()).isTrue();
      now += 5_000 * MILLI;
      ration.spend(5_000 * MILLI);
    }
    assertThat(ration.isDue()).isFalse();
  }
}
