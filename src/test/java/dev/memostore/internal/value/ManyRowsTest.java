package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.refusal;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ManyRowsTest {
  record Row(long id, String name, LocalDate day, Object more) {}

  static final class Tally {
    int count;
    long sum;
    double mean;
    float share;
  }

  @Test
  void whatIsSharedAmongManyRowsStaysSharedAndTheRestStaysApart() {
    Random random = new Random(1);
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 120_000; i++) {
      Row earlier = i == 0 ? null : rows.get(random.nextInt(i));
      int kind = earlier == null ? 0 : random.nextInt(8);
      rows.add(
          switch (kind) {
            case 1 -> earlier;
            case 2 -> new Row(0, earlier.name(), null, earlier.more());
            default -> new Row(0, "name " + i % 5, null, new Tally());
          });
    }
    assertThat(firstOccurrences(copy(rows))).isEqualTo(firstOccurrences(rows));
  }

  private static int[] firstOccurrences(List<Row> rows) {
    IdentityHashMap<Object, Integer> first = new IdentityHashMap<>();
    return rows.stream()
        .<Object>flatMap(row -> List.of(row, row.name(), row.more()).stream())
        .mapToInt(part -> first.computeIfAbsent(part, unseen -> first.size()))
        .toArray();
  }

  @Test
  void equalDatesComeBackAsOneObject() {
    List<LocalDate> days =
        IntStream.range(0, 60_000).mapToObj(i -> LocalDate.ofEpochDay(i % 30_000)).toList();
    List<LocalDate> copy = copy(days);
    assertThat(copy).isEqualTo(days);
    assertThat(IntStream.range(0, 30_000))
        .allSatisfy(i -> assertThat(copy.get(i)).isSameAs(copy.get(i + 30_000)));
  }

  @Test
  void aRefusalNamesTheIndexOfALateRow() {
    List<Row> rows = new ArrayList<>();
    for (int i = 0; i < 70_100; i++) {
      rows.add(new Row(i, "", null, i == 70_000 ? Thread.currentThread() : null));
    }
    assertThat(refusal(rows)).contains("[70000].more");
  }

  @Test
  void oneMutablePartAmongManyRowsMakesTheirListMutable() {
    List<Row> rows =
        new ArrayList<>(Collections.nCopies(1_000, new Row(1, "a", LocalDate.EPOCH, 2)));
    assertThat(Immutables.sizeIfImmutable(List.copyOf(rows))).isPositive();
    rows.add(new Row(1, "a", LocalDate.EPOCH, new Tally()));
    assertThat(Immutables.sizeIfImmutable(List.copyOf(rows))).isNegative();
  }
}
