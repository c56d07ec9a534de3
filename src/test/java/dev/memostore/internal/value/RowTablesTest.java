package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.read;
import static dev.memostore.internal.value.RoundTrip.refusal;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.Jazzer;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Collections of 64 or more flat objects are stored column by column. */
class RowTablesTest {
  enum Colour {
    RED,
    GREEN {
      @Override
      public String toString() {
        return "green";
      }
    }
  }

  record Place(String town, short floor) {
    static final Place NOWHERE = new Place("", (short) 0);
  }

  record Row(
      int a,
      long b,
      double c,
      float d,
      boolean e,
      char f,
      byte g,
      Integer boxed,
      String name,
      Colour colour,
      BigDecimal price,
      Instant at,
      Place place) {}

  static final class Plain {
    int a;
    long b;
    double c;
    char d;
    String name;
    int[] numbers;
    Place place;
  }

  record Link(int number, Link before) {}

  record Label(String text) {
    Label {
      text = new String(text);
    }
  }

  record Doubled(int number) {
    Doubled {
      number *= 2;
    }
  }

  record Positive(long number) {
    static final AtomicLong LEAST = new AtomicLong();

    Positive {
      if (number < LEAST.get()) {
        throw new IllegalArgumentException("too small");
      }
    }
  }

  private static Row row(int i) {
    return new Row(
        i,
        -7L * i,
        i / 3.0,
        i / 7f,
        i % 2 == 0,
        (char) i,
        (byte) i,
        i % 5 == 0 ? null : i,
        i % 7 == 0 ? null : "n\u00e4me " + i,
        Colour.values()[i % 2],
        BigDecimal.valueOf(i, 2),
        Instant.ofEpochMilli(i),
        i % 3 == 0 ? Place.NOWHERE : new Place("t" + i % 9, (short) i));
  }

  private static Plain plain(int i) {
    Plain plain = new Plain();
    plain.a = i;
    plain.b = Long.MIN_VALUE + i;
    plain.c = -0.0 - i;
    plain.d = (char) i;
    plain.name = i % 2 == 0 ? null : "n" + i;
    plain.numbers = new int[] {i};
    plain.place = new Place("t", (short) i);
    return plain;
  }

  private static <T> List<T> many(int count, IntFunction<T> make) {
    return IntStream.range(0, count)
        .mapToObj(make)
        .collect(Collectors.toCollection(ArrayList::new));
  }

  @ParameterizedTest
  @ValueSource(ints = {63, 64, 512, 513, 600, 110_000})
  void recordsOfEveryKindOfFieldComeBackEqual(int count) {
    List<Row> rows = many(count, RowTablesTest::row);

    List<Row> copy = copy(rows);

    assertThat(copy).isEqualTo(rows);
    assertThat(copy.get(60).place()).isSameAs(Place.NOWHERE);
  }

  @Test
  void rowsComeBackInArraysMapsSetsAndImmutableLists() {
    List<Row> rows = many(1_100, RowTablesTest::row);
    Map<Object, Object> byName = new LinkedHashMap<>();
    Map<Object, Object> byRow = new HashMap<>();
    rows.forEach(row -> byName.put("row " + row.a(), row));
    rows.forEach(row -> byRow.put(new Place("p", (short) row.a()), row));

    assertThat(copy(rows.toArray(Row[]::new))).containsExactlyElementsOf(rows);
    assertThat(copy(byName)).containsExactlyEntriesOf(byName);
    assertThat(copy(byRow)).isEqualTo(byRow);
    assertThat(copy(new LinkedHashSet<>(rows))).containsExactlyElementsOf(rows);
    assertThat(copy(List.copyOf(rows))).isEqualTo(rows);
  }

  @Test
  void plainObjectsComeBackWithTheirFields() {
    List<Plain> rows = many(700, RowTablesTest::plain);

    assertThat(copy(rows))
        .usingRecursiveFieldByFieldElementComparator()
        .containsExactlyElementsOf(rows);
  }

  @Test
  void whatIsSharedStaysSharedAmongRowsNullsAndOtherElements() {
    Random random = new Random(2);
    List<Place> places = many(100_000, i -> new Place("town " + i % 3, (short) 1));
    List<Object> elements =
        many(
            200_000,
            i ->
                switch (random.nextInt(50)) {
                  case 0 -> null;
                  case 1 -> Place.NOWHERE;
                  case 2 -> places.get(random.nextInt(places.size())).town();
                  case 3 -> i % 20 == 0 ? new ArrayList<>(places.subList(i / 4, i / 4 + 70)) : "";
                  default -> places.get(random.nextInt(places.size()));
                });

    List<Object> copy = copy(elements);

    assertThat(copy).isEqualTo(elements);
    assertThat(firstOccurrences(copy)).isEqualTo(firstOccurrences(elements));
  }

  private static int[] firstOccurrences(List<Object> elements) {
    IdentityHashMap<Object, Integer> first = new IdentityHashMap<>();
    return elements.stream()
        .<Object>flatMap(one -> one instanceof List<?> list ? list.stream() : Stream.of(one))
        .flatMap(
            one -> one instanceof Place place ? Stream.of(place, place.town()) : Stream.of(one))
        .mapToInt(part -> first.computeIfAbsent(part, unseen -> first.size()))
        .toArray();
  }

  @Test
  void recordsThatHoldEachOtherStayLinked() {
    List<Link> links = new ArrayList<>();
    for (int i = 0; i < 200; i++) {
      links.add(new Link(i, i == 0 ? null : links.get(i - 1)));
    }

    List<Link> copy = copy(links);

    assertThat(copy.get(199).before()).isSameAs(copy.get(198));
  }

  @Test
  void aConstructorMayCopyAFieldButNotChangeIt() {
    List<Label> labels = many(100, i -> new Label("l" + i));

    assertThat(copy(labels)).isEqualTo(labels);
    assertThat(refusal(many(100, Doubled::new))).contains("whose constructor changes number");
  }

  @ParameterizedTest
  @ValueSource(ints = {100, 110_000})
  void aConstructorThatRejectsALateRowMakesTheResultUnreadable(int count) {
    byte[] bytes = bytes(many(count, i -> new Positive(count - i)));
    Positive.LEAST.set(2);
    try {
      assertThatThrownBy(() -> read(CODEC, bytes, LOADER))
          .isInstanceOf(IOException.class)
          .hasMessageContaining("Positive whose constructor rejects its own fields")
          .hasMessageContaining("too small");
    } finally {
      Positive.LEAST.set(0);
    }
  }

  @Test
  void aTableHoldsItsFieldsColumnByColumn() {
    String hex = HexFormat.of().formatHex(bytes(many(64, i -> new Place(null, (short) 1))));

    // The count of rows, their towns, their floors, and a reference to each.
    assertThat(hex).endsWith("40" + "00".repeat(64) + "0100".repeat(64) + "06".repeat(64));
  }

  @Test
  void aDamagedTableIsRefusedOrReadButNeverCrashesTheReader() {
    byte[] intact = bytes(many(80, RowTablesTest::row));
    Random random = new Random(3);
    int refused = 0;
    for (int trial = 0; trial < 2_000; trial++) {
      byte[] damaged = intact.clone();
      damaged[random.nextInt(damaged.length)] = (byte) random.nextInt(8);
      refused += RowTablesFuzzTarget.feed(damaged) ? 0 : 1;
    }
    assertThat(refused).isGreaterThan(500);
  }

  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  @Test
  void jazzerFindsNoTableThatBreaksTheReader(@TempDir Path temp) throws IOException {
    List<byte[]> seeds =
        List.of(
            bytes(many(64, RowTablesTest::row)),
            bytes(many(64, RowTablesTest::plain)),
            bytes(many(64, i -> new Label("l"))),
            bytes(many(64, i -> i % 9 == 8 ? null : new Place(null, (short) i)).toArray()));

    Jazzer.run(RowTablesFuzzTarget.class, "ROWS", seeds, 1_500_000, temp, "value.");
  }
}
