package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.DayOfWeek;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Date;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.Vector;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

class RoundTripPropertiesTest {
  record Pair(Object left, Object right, long number) {}

  @Provide
  Arbitrary<Object> values() {
    Arbitrary<Object> leaves =
        Arbitraries.oneOf(
            List.<Arbitrary<?>>of(
                Arbitraries.integers(),
                Arbitraries.longs().map(Double::longBitsToDouble),
                Arbitraries.chars()
                    .range('\0', '\uffff')
                    .array(char[].class)
                    .ofMaxSize(9)
                    .map(String::new),
                Arbitraries.strings().ascii().ofMaxLength(70),
                Arbitraries.bigDecimals(),
                Arbitraries.longs().map(Instant::ofEpochMilli),
                Arbitraries.longs().map(Date::new),
                Arbitraries.of(DayOfWeek.class)));
    return Arbitraries.recursive(() -> leaves, RoundTripPropertiesTest::around, 0, 4);
  }

  @SuppressWarnings("JdkObsolete") // Users return these too.
  private static Arbitrary<Object> around(Arbitrary<Object> parts) {
    Arbitrary<Function<List<Object>, Object>> makers =
        Arbitraries.of(
            List.of(
                ArrayList::new,
                Vector::new,
                HashSet::new,
                Set::copyOf,
                List::copyOf,
                Collections::unmodifiableList,
                com.google.common.collect.ImmutableList::copyOf,
                list -> list.stream().findFirst(),
                list -> list.stream().collect(Collectors.groupingBy(part -> part)),
                list -> new Pair(list, list.isEmpty() ? null : list.get(0), list.size())));
    return Combinators.combine(makers, parts.list().ofMaxSize(4)).as(Function::apply);
  }

  @Property(seed = "3", tries = 400, edgeCases = EdgeCasesMode.NONE)
  void nestedValuesComeBackEqualFromArraysAndTricklingStreams(@ForAll("values") Object value)
      throws IOException {
    byte[] bytes = bytes(value);
    byte[] padded = new byte[bytes.length + 8];
    System.arraycopy(bytes, 0, padded, 3, bytes.length);
    byte[] before = padded.clone();
    assertThat(CODEC.read(padded, 3, bytes.length, LOADER)).isEqualTo(value);
    assertThat(padded).isEqualTo(before);

    InputStream trickle =
        new FilterInputStream(new ByteArrayInputStream(bytes)) {
          @Override
          public int read(byte[] into, int offset, int length) throws IOException {
            return super.read(into, offset, Math.min(length, 3));
          }
        };
    assertThat(CODEC.read(trickle, LOADER)).isEqualTo(value);
  }

  @Property(seed = "5", tries = 300)
  void hashTablesKeepTheirOrderHoweverTheyGrew(
      @ForAll @IntRange(max = 5_000) int capacity,
      @ForAll @IntRange(max = 200) int size,
      @ForAll long seed) {
    Random random = new Random(seed);
    for (Map<String, Integer> map :
        List.<Map<String, Integer>>of(new HashMap<>(capacity), new ConcurrentHashMap<>(capacity))) {
      for (int i = 0; i < size; i++) {
        map.merge(Integer.toString(random.nextInt(), 36), i, Integer::sum);
      }
      assertThat(copy(map)).hasToString(map.toString());
      map.values().removeIf(i -> i % 5 != 0);
      assertThat(copy(map)).hasToString(map.toString());
      Set<String> set = new HashSet<>(map.keySet());
      assertThat(copy(set)).hasToString(set.toString());
    }
  }

  @Property(seed = "7", tries = 300, edgeCases = EdgeCasesMode.NONE)
  void cutOrPaddedBytesAreAMiss(@ForAll("values") Object value, @ForAll long seed) {
    byte[] bytes = bytes(value);
    for (int length : new int[] {new Random(seed).nextInt(bytes.length), bytes.length + 1}) {
      byte[] damaged = Arrays.copyOf(bytes, length);
      assertThatThrownBy(() -> read(CODEC, damaged, LOADER)).isInstanceOf(IOException.class);
      assertThatThrownBy(() -> CODEC.read(new ByteArrayInputStream(damaged), LOADER))
          .isInstanceOf(IOException.class);
    }
  }

  /** Checksums keep such bytes from the codec, so it need not notice, only stay orderly. */
  @Property(seed = "11", tries = 500, edgeCases = EdgeCasesMode.NONE)
  void aChangedByteRaisesNothingButAnIoException(
      @ForAll("values") Object value, @ForAll long seed) {
    Random random = new Random(seed);
    byte[] bytes = bytes(value);
    bytes[random.nextInt(bytes.length)] = (byte) random.nextInt();
    Throwable thrown =
        org.assertj.core.api.Assertions.catchThrowable(() -> read(CODEC, bytes, LOADER));
    assertThat(thrown == null || thrown instanceof IOException).as("%s", thrown).isTrue();
  }

  /** Any graph of nodes, with edges of any kind, comes back with the same edges. */
  @Property(seed = "13", tries = 400)
  void cyclicGraphsKeepTheirEdges(@ForAll long seed) {
    Random random = new Random(seed);
    List<Object> nodes = new ArrayList<>();
    for (int i = 0; i < 6; i++) {
      nodes.add(random.nextBoolean() ? new Plain(i) : new Fixed(i, new ArrayList<>()));
    }
    List<UnaryOperator<Object>> wrappers =
        List.of(
            node -> node,
            List::of,
            Optional::of,
            node -> new Object[] {node},
            node -> new ArrayList<>(List.of(node)));
    for (int i = 0; i < 10; i++) {
      Object target = wrappers.get(random.nextInt(5)).apply(nodes.get(random.nextInt(6)));
      ((Vertex) nodes.get(random.nextInt(6))).edges().add(target);
    }
    assertThat(outline(copy(nodes.get(0)), new IdentityHashMap<>()))
        .isEqualTo(outline(nodes.get(0), new IdentityHashMap<>()));
  }

  interface Vertex {
    int id();

    List<Object> edges();
  }

  record Fixed(int id, List<Object> edges) implements Vertex {}

  static final class Plain implements Vertex {
    private final int id;
    private final List<Object> edges = new ArrayList<>();

    Plain(int id) {
      this.id = id;
    }

    @Override
    public int id() {
      return id;
    }

    @Override
    public List<Object> edges() {
      return edges;
    }
  }

  private static String outline(Object value, IdentityHashMap<Object, Integer> seen) {
    Integer before = seen.putIfAbsent(value, seen.size());
    if (before != null) {
      return "#" + before;
    }
    if (value instanceof Vertex vertex) {
      return vertex.id() + outline(vertex.edges(), seen);
    }
    Stream<?> parts =
        value instanceof Object[] array
            ? Stream.of(array)
            : value instanceof Optional<?> one ? one.stream() : ((List<?>) value).stream();
    return parts.map(part -> outline(part, seen)).toList().toString();
  }
}
