package dev.memostore.internal.value;

import static dev.memostore.internal.value.Immutables.sizeIfImmutable;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableListMultimap;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.ImmutableSortedSet;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.file.Path;
import java.time.Clock;
import java.time.DayOfWeek;
import java.time.Duration;
import java.time.ZoneId;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ImmutablesTest {
  record Pair(Object left, Object right) {}

  static class Fixed {
    final Object content;

    Fixed(Object content) {
      this.content = content;
    }
  }

  static final class Counting extends Fixed implements Comparator<String> {
    transient int calls;

    Counting() {
      super("");
    }

    @Override
    public int compare(String a, String b) {
      calls++;
      return a.compareTo(b);
    }
  }

  record Handle(long address) implements AutoCloseable {
    @Override
    public void close() {}
  }

  @Test
  void valuesThatCannotChangeHaveASize() {
    assertThat(
            Arrays.asList(
                null,
                "a",
                1,
                'c',
                2.0,
                BigDecimal.TEN,
                BigInteger.TWO,
                ZonedDateTime.parse("2020-01-01T00:00Z"),
                ZoneId.of("Europe/Paris"),
                Duration.ZERO,
                new UUID(1, 2),
                Path.of("a"),
                Pattern.compile("a"),
                DayOfWeek.MONDAY,
                new int[0],
                Optional.of(new Pair(1, null)),
                new Fixed(List.of(1, 2, 3).subList(1, 2)),
                Stream.of("a", null).toList(),
                Map.of("a", Set.of(1), "b", Map.entry(1, 2)),
                ImmutableMap.of(1, ImmutableList.of("a")),
                ImmutableListMultimap.of(1, "a"),
                ImmutableSortedSet.of("a", "b")))
        .allSatisfy(value -> assertThat(sizeIfImmutable(value)).isNotNegative());
  }

  @Test
  void oneChangeablePartAnywhereMakesAValueMutable() {
    Runnable lambda = () -> {};
    assertThat(
            List.of(
                new int[1],
                new ArrayList<>(),
                Collections.unmodifiableList(new ArrayList<>()),
                Arrays.asList(1),
                new AtomicInteger(),
                new BigDecimal(1) {},
                new Counting(),
                new Handle(1),
                Clock.systemUTC(),
                lambda,
                new Fixed(new Pair(1, new ArrayList<>())),
                Optional.of(new int[1]),
                Map.of("a", List.of(new int[1])),
                Map.of(new int[1], "a"),
                ImmutableList.of(new ArrayList<>()),
                ImmutableListMultimap.of(1, new int[1]),
                ImmutableSortedSet.orderedBy(new Counting()).add("a").build()))
        .allSatisfy(value -> assertThat(sizeIfImmutable(value)).isEqualTo(-1));
  }

  @Test
  void deepAndHeavilySharedValuesAreWalkedOnce() {
    Object value = "leaf";
    for (int i = 0; i < 100_000; i++) {
      value = new Pair(value, value);
    }
    assertThat(sizeIfImmutable(value)).isBetween(100_000L * 16, 100_000L * 48);
  }

  @Test
  void theSizeGrowsWithTheContent() {
    assertThat(sizeIfImmutable(List.of("x".repeat(1_000_000)))).isBetween(1_000_000L, 1_001_000L);
    assertThat(sizeIfImmutable(BigInteger.ONE.shiftLeft(80_000))).isBetween(10_000L, 10_100L);
  }
}
