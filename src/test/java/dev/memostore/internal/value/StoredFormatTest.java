package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.read;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.Year;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Pins the stored bytes. A failure here means that users would lose their results. */
class StoredFormatTest {
  record P(int x) {}

  enum Colour {
    RED
  }

  static final class Box {
    static final Box EMPTY = new Box();
    long count = 3;
    String name = "box";
  }

  @SuppressWarnings("JavaUtilDate") // A small class with hooks.
  private static Map<String, Object> cases() {
    Map<String, Object> cases = new LinkedHashMap<>();
    cases.put("null", null);
    List<Object> boxes = List.of((byte) 1, true, 'c', (short) 2, -3, 4L, 5f, 6.0);
    List<Object> arrays =
        List.of(
            new byte[] {1},
            new boolean[] {true},
            new char[] {'c'},
            new short[] {2},
            new int[] {-3},
            new long[] {4},
            new float[] {5},
            new double[] {6});
    Stream.concat(boxes.stream(), arrays.stream())
        .forEach(value -> cases.put(value.getClass().getSimpleName(), value));
    cases.put("latin", "caf\u00e9");
    cases.put("wide", "\u20ac");
    cases.put("boxes", boxes);
    cases.put("arrays", arrays.toArray());
    cases.put("records", List.of(new P(1), new P(2)));
    Box box = new Box();
    cases.put("objects", Stream.of(box, box, Box.EMPTY, Colour.RED, null, P.class).toList());
    cases.put(
        "scalars",
        List.of(
            "text",
            "\u20ac",
            BigInteger.TEN,
            new BigDecimal("1.5"),
            new UUID(1, 2),
            Instant.ofEpochSecond(1, 2),
            Duration.ofSeconds(3),
            LocalDate.of(2020, 1, 2),
            LocalTime.NOON,
            LocalDateTime.of(2020, 1, 2, 3, 4),
            OptionalInt.of(1),
            OptionalLong.of(2),
            OptionalDouble.of(3),
            IntStream.of(1).summaryStatistics(),
            LongStream.of(2).summaryStatistics(),
            DoubleStream.of(3).summaryStatistics(),
            Path.of("a"),
            UTF_8,
            FileTime.fromMillis(1),
            ByteBuffer.wrap(new byte[] {1})));
    cases.put("collections", collections());
    cases.put("hooks", List.of(new Date(1), new AtomicReference<>(new P(1)), Year.of(2020)));
    return cases;
  }

  @SuppressWarnings("JdkObsolete") // It has a format of its own.
  private static List<Object> collections() {
    List<Integer> one = List.of(1);
    Map<Integer, Integer> pair = Map.of(1, 2);
    return List.of(
        new ArrayList<>(one),
        new LinkedList<>(one),
        new ArrayDeque<>(one),
        new HashSet<>(one),
        new LinkedHashSet<>(one),
        new TreeSet<>(one),
        new HashMap<>(pair),
        new LinkedHashMap<>(pair),
        new TreeMap<>(pair),
        new ConcurrentHashMap<>(pair),
        Set.of(1),
        pair,
        Map.entry(1, 2),
        Optional.of(1),
        pair.keySet(),
        pair.values(),
        new HashMap<>(pair).entrySet());
  }

  private static Map<String, String> golden() throws IOException {
    try (InputStream in = StoredFormatTest.class.getResourceAsStream("format-1.txt")) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .map(line -> line.split(" ", 2))
          .collect(Collectors.toMap(words -> words[0], words -> words[1]));
    }
  }

  @Test
  void valuesAreWrittenAsInTheFirstRelease() throws IOException {
    Map<String, String> written = new LinkedHashMap<>();
    cases().forEach((name, value) -> written.put(name, HexFormat.of().formatHex(bytes(value))));
    assertThat(written).containsExactlyInAnyOrderEntriesOf(golden());
  }

  @Test
  void theBytesOfTheFirstReleaseAreReadAsTheSameValues() throws IOException {
    for (Map.Entry<String, String> line : golden().entrySet()) {
      Object value = read(CODEC, HexFormat.of().parseHex(line.getValue()), LOADER);
      assertThat(HexFormat.of().formatHex(bytes(value)))
          .as(line.getKey())
          .isEqualTo(line.getValue());
    }
  }

  @Test
  void kryoIsNotStartedUnlessAUserSerializerNeedsIt() {
    assertThat(classesLoadedFor("plain")).contains("PlainValues").doesNotContain("kryo.io.");
    assertThat(classesLoadedFor("record"))
        .contains("kryo.io.Input")
        .doesNotContain("kryo.serializers.");
  }

  private static String classesLoadedFor(String kind) {
    ProcessBuilder command = ChildJvm.command(Start.class, kind);
    command.command().add(1, "-verbose:class");
    return ChildJvm.run(command).succeeded().out();
  }

  static final class Start {
    public static void main(String[] args) {
      Object value = args[0].equals("plain") ? new double[] {1} : new P(1);
      Immutables.sizeIfImmutable(copy(value));
    }
  }
}
