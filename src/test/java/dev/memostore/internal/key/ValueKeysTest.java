package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.FUNCTION;
import static dev.memostore.internal.key.Keys.assertDistinctKeys;
import static dev.memostore.internal.key.Keys.assertOneKey;
import static dev.memostore.internal.key.Keys.call;
import static dev.memostore.internal.key.Keys.keyOf;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.key.Keys.Fn;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.sql.SQLException;
import java.text.Collator;
import java.text.DecimalFormat;
import java.text.SimpleDateFormat;
import java.time.format.DateTimeFormatterBuilder;
import java.time.temporal.ChronoField;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class ValueKeysTest {
  @Test
  void equalValuesOfEveryKindShareAKey() {
    List<Object> first = Samples.all(1);
    List<Object> second = Samples.all(1);
    for (int i = 0; i < first.size(); i++) {
      // Filling caches of hash codes, texts and views changes nothing.
      assertThat(second.get(i).toString() + second.get(i).hashCode()).isNotEmpty();
      assertThat(keyOf(second.get(i)))
          .as("%s", first.get(i).getClass())
          .isEqualTo(keyOf(first.get(i)));
    }
  }

  @Test
  void noTwoKindsOrContentsShareAKey() {
    List<Object> all = Samples.all(1);
    all.addAll(Samples.all(2));
    assertDistinctKeys(all.toArray());
  }

  @Test
  void anotherJvmWithAnotherLocaleZoneAndCharsetMakesTheSameKeys() {
    ProcessBuilder child = ChildJvm.command(Samples.class, "portable");
    child
        .command()
        .addAll(
            1,
            List.of(
                "-Duser.language=tr",
                "-Duser.country=TR",
                "-Duser.timezone=Asia/Kathmandu",
                "-Dfile.encoding=ISO-8859-9"));
    assertThat(ChildJvm.run(child).succeeded().lines())
        .isEqualTo(Samples.keys(Samples.portable(1)));
  }

  @Test
  void anotherJvmMakesTheSameKeysOfTables() {
    assertThat(ChildJvm.run(Samples.class, "tables").lines())
        .isEqualTo(Samples.keys(Samples.tables(1)));
  }

  @Test
  void theBoundariesBetweenArgumentsCount() {
    assertThat(
            List.of(
                call(FUNCTION),
                call(FUNCTION, "a"),
                call(FUNCTION, "a", "b"),
                call(FUNCTION, "ab"),
                call(FUNCTION, "a", null)))
        .doesNotHaveDuplicates();
    assertDistinctKeys(
        new String[] {"a"}, new String[] {"a", "b"}, new String[] {"ab"}, new String[] {"ab", ""});
  }

  @Test
  void valuesThatEqualsOrAnEncodingWouldMergeDiffer() {
    assertDistinctKeys(
        0.0,
        -0.0,
        "\uD800",
        "\uD801",
        "?",
        null,
        "null",
        new BigDecimal("1.0"),
        new BigDecimal("1.00"));
    assertDistinctKeys(
        ByteBuffer.wrap(new byte[] {1, 2}).position(1),
        ByteBuffer.wrap(new byte[] {9, 2}).position(1),
        ByteBuffer.wrap(new byte[] {9, 2}).position(1).order(ByteOrder.LITTLE_ENDIAN));
  }

  @Test
  void everyElementOfALongArrayCounts() {
    List<Object> arrays = new ArrayList<>();
    for (int at : new int[] {0, 1023, 1024, 2048, 8191, 8192, 9999}) {
      double[] doubles = new double[10_000];
      doubles[at] = 1;
      byte[] bytes = new byte[10_000];
      bytes[at] = 1;
      arrays.addAll(List.of(doubles, bytes, new String(bytes, StandardCharsets.UTF_8)));
    }
    assertDistinctKeys(arrays.toArray());
  }

  @Test
  void aThrowableCountsByTypeMessageCauseFieldsAndTrace() {
    class Coded extends Exception {
      final int code;

      Coded(int code) {
        this.code = code;
      }

      @Override
      public String getMessage() {
        return "code " + code;
      }
    }
    List<Throwable> thrown = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      thrown.addAll(
          List.of(
              new Coded(1),
              new Coded(2),
              new IOException("a"),
              new IOException("b"),
              new Exception("a"),
              new IOException("a", new Error()),
              new SQLException("a", "1"),
              new SQLException("a", "2")));
    }
    thrown.add(new Coded(1));
    assertOneKey(thrown.get(0), thrown.get(8));
    assertOneKey(thrown.get(5), thrown.get(13));
    assertDistinctKeys(thrown.subList(8, 17).toArray());
  }

  @Test
  void formatsAndCollatorsCountByTheirRules() {
    Collator loose = Collator.getInstance(Locale.US);
    loose.setStrength(Collator.PRIMARY);
    assertOneKey(new SimpleDateFormat("yyyy", Locale.US), new SimpleDateFormat("yyyy", Locale.US));
    assertOneKey(new DecimalFormat("0.0"), new DecimalFormat("0.0"));
    assertDistinctKeys(
        loose,
        Collator.getInstance(Locale.US),
        new DecimalFormat("0.0"),
        new DecimalFormat("0.00"),
        new SimpleDateFormat("MMM", Locale.US),
        new SimpleDateFormat("MMM", Locale.FRANCE),
        new SimpleDateFormat("dd", Locale.US));
  }

  @Test
  void serializableLambdasCountByCodeAndCapturedValues() {
    Fn<Integer, Integer> next = x -> x + 1;
    Fn<Integer, Integer> twice = x -> x * 2;
    assertOneKey(plus(1), plus(1));
    assertDistinctKeys(
        plus(1),
        plus(2),
        next,
        twice,
        List.of(next, twice),
        List.of(twice, next),
        (Fn<Integer, Integer>) Math::abs,
        (Fn<Integer, Integer>) Math::negateExact);
  }

  @Test
  void theJdksComparatorsCountByWhatTheyAreMadeOf() {
    assertOneKey(
        Comparator.comparing(plus(1)).reversed(), Comparator.comparing(plus(1)).reversed());
    assertDistinctKeys(
        Comparator.comparing(plus(1)),
        Comparator.comparing(plus(2)),
        Comparator.comparing(plus(1)).reversed(),
        Comparator.comparing(plus(2)).reversed(),
        Comparator.comparing(plus(1)).thenComparing(plus(2)),
        Comparator.comparing(plus(2)).thenComparing(plus(1)),
        Collections.reverseOrder(
            (Comparator<String> & Serializable) (a, b) -> a.length() - b.length()),
        Collections.reverseOrder(
            (Comparator<String> & Serializable) (a, b) -> b.length() - a.length()));
  }

  private static Fn<Integer, Integer> plus(int amount) {
    return x -> x + amount;
  }

  @Test
  void whatAFormattersLayoutHidesCountsOrIsRefused() {
    assertDistinctKeys(
        new DateTimeFormatterBuilder().appendInstant(0).toFormatter(),
        new DateTimeFormatterBuilder().appendInstant(3).toFormatter(),
        new DateTimeFormatterBuilder().appendInstant(-1).toFormatter());
    assertThat(
            Keys.refusalOf(
                new DateTimeFormatterBuilder().parseDefaulting(ChronoField.YEAR, 1).toFormatter()))
        .contains(
            "is a DateTimeFormatter with parseDefaulting, whose values the JDK hides. Make it a static final constant.");
  }

  @Test
  void anEmptyEnumSetCountsByItsEnumAndAnEmptyLinkedMapByItsOrder() {
    assertDistinctKeys(
        EnumSet.noneOf(Thread.State.class),
        EnumSet.noneOf(TimeUnit.class),
        EnumSet.allOf(TimeUnit.class));
    assertDistinctKeys(new LinkedHashMap<>(), new LinkedHashMap<>(16, 0.75f, true));
  }
}
