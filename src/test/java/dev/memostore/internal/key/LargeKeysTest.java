package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.keyOf;
import static dev.memostore.internal.key.Keys.refusalOf;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.codec.digest.DigestUtils;
import org.junit.jupiter.api.Test;

/** Long collections take short cuts, which must not show in their keys. */
class LargeKeysTest {
  record Row(
      long id, int count, double amount, float share, String name, LocalDate day, Object more) {}

  private static Row row(int i) {
    Object more = i % 3 == 0 ? null : i % 3 == 1 ? List.of(i) : Thread.State.NEW;
    return new Row(-i, i, i / 7.0, i, "n\u00e9".repeat(i % 70), LocalDate.ofEpochDay(i - 50), more);
  }

  private static List<Row> rows(int count) {
    return IntStream.range(0, count).mapToObj(LargeKeysTest::row).toList();
  }

  @Test
  void longCollectionsKeepTheirKeys() {
    List<Row> rows = rows(5_000);
    Map<Object, Object> byId = new HashMap<>();
    Set<Object> alike = Collections.newSetFromMap(new IdentityHashMap<>());
    Set<Object> names = new HashSet<>();
    for (Row row : rows) {
      byId.put(row.id(), row);
      alike.add(row(row.count() % 40));
      names.add("\u20ac".repeat(row.count() % 125) + row.count());
    }
    assertThat(digestOfKeys(Stream.of(rows, rows.toArray(), byId, alike, names)))
        .isEqualTo("c054974d91fbf1164102d074bc5be8b88f20a3f5");
  }

  @Test
  void aDateCountsAsALevelOfAValuesHeight() {
    List<Object> nested = new ArrayList<>();
    Object value = rows(40).stream().filter(row -> row.more() == null).toList();
    Object shared = value;
    for (int level = 0; level < 34; level++) {
      value = List.of(value);
      nested.add(value);
      nested.add(List.of(shared, value));
    }
    assertThat(digestOfKeys(nested.stream())).isEqualTo("b179456b265299abb5a927a03976ca55558c09c6");
  }

  @Test
  void keyFunctionsReachTheNumbersAndDatesOfEveryRow() {
    Map<Class<?>, Function<Object, Object>> functions =
        Map.of(Long.class, id -> 0, LocalDate.class, day -> 0);
    KeyMaker maker = Keys.maker(functions);
    List<Row> one = new ArrayList<>(rows(100));
    List<Row> other = new ArrayList<>(one);
    one.add(new Row(1, 0, 0, 0, "", LocalDate.MIN, null));
    other.add(new Row(2, 0, 0, 0, "", LocalDate.MAX, null));
    assertThat(maker.key(Keys.FUNCTION, new Object[] {one}).key())
        .isEqualTo(maker.key(Keys.FUNCTION, new Object[] {other}).key());
    assertThat(keyOf(one)).isNotEqualTo(keyOf(other));
  }

  @Test
  void aRefusalNamesTheIndexOfALateRow() {
    List<Row> rows = new ArrayList<>(rows(300));
    rows.add(new Row(0, 0, 0, 0, "", null, Thread.currentThread()));
    assertThat(refusalOf(rows)).contains("[300].more");
  }

  private static String digestOfKeys(Stream<Object> values) {
    return DigestUtils.sha1Hex(values.map(Keys::keyOf).toList().toString());
  }
}
