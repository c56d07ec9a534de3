package dev.memostore.internal.key;

import static dev.memostore.internal.key.Keys.FUNCTION;
import static dev.memostore.internal.key.Keys.assertDistinctKeys;
import static dev.memostore.internal.key.Keys.assertOneKey;
import static dev.memostore.internal.key.Keys.call;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class KeyPropertiesTest {
  record Box(Object left, Object right) {}

  /** Values whose {@code equals} is exactly what a key should say. */
  @Provide
  Arbitrary<Object> values() {
    return values(3);
  }

  @Provide
  Arbitrary<List<Object>> manyValues() {
    return values().list().ofSize(40);
  }

  private static Arbitrary<Object> values(int depth) {
    // Few leaves, so that values often differ in their structure alone.
    Arbitrary<Object> leaves =
        Arbitraries.of(
            0,
            1,
            1L,
            1.0,
            '1',
            true,
            "",
            "1",
            "11",
            "1".repeat(128),
            "1".repeat(129),
            Samples.Colour.RED);
    if (depth == 0) {
      return leaves;
    }
    Arbitrary<Object> inner = values(depth - 1);
    return Arbitraries.oneOf(
        List.of(
            leaves,
            inner.list().ofMaxSize(3).asGeneric(),
            inner.list().ofMaxSize(3).map(HashSet::new).asGeneric(),
            inner
                .tuple4()
                .map(
                    four ->
                        Map.of(
                            new Box(0, four.get1()),
                            four.get2(),
                            new Box(1, four.get3()),
                            four.get4()))
                .asGeneric(),
            inner.tuple2().map(two -> new Box(two.get1(), two.get2())).asGeneric(),
            inner.map(Optional::of).asGeneric()));
  }

  @Property(seed = "1", tries = 300, edgeCases = EdgeCasesMode.NONE)
  void aCopyBuiltAnotherWayHasTheSameKey(@ForAll("values") Object value, @ForAll long seed) {
    Object copy = rebuild(value, new Random(seed));
    assertOneKey(value, copy);
    assertOneKey(deep(value), deep(copy));
    assertThat(call(FUNCTION, copy))
        .isEqualTo(call(FUNCTION, value))
        .hasSameHashCodeAs(call(FUNCTION, value));
  }

  @Property(seed = "2", tries = 40)
  void unequalValuesHaveDifferentKeys(@ForAll("manyValues") List<Object> values) {
    assertDistinctKeys(values.stream().distinct().toArray());
    assertDistinctKeys(values.stream().distinct().map(KeyPropertiesTest::deep).toArray());
  }

  @Property(seed = "3", tries = 200)
  void aCyclicGraphHasOneKeyAndOneMoreEdgeGivesAnother(@ForAll long seed) {
    assertOneKey(graph(seed, false), graph(seed, false));
    assertDistinctKeys(graph(seed, false), graph(seed, true));
  }

  private static Set<GraphKeysTest.Vertex> graph(long seed, boolean withLoop) {
    Random random = new Random(seed);
    var all =
        IntStream.range(0, 2 + random.nextInt(12)).mapToObj(GraphKeysTest.Vertex::new).toList();
    for (var from : all) {
      all.stream()
          .filter(to -> !to.equals(from) && random.nextInt(3) == 0)
          .forEach(from.neighbours::add);
    }
    if (withLoop) {
      all.get(0).neighbours.add(all.get(0));
    }
    return new HashSet<>(all);
  }

  /** Too deep for recursion, so that the other walk is tried too. */
  private static Object deep(Object value) {
    Object nested = value;
    for (int i = 0; i < 40; i++) {
      nested = List.of(nested);
    }
    return nested;
  }

  private static Object rebuild(Object value, Random random) {
    if (value instanceof Collection<?> elements) {
      List<Object> copies = new ArrayList<>();
      elements.forEach(element -> copies.add(rebuild(element, random)));
      if (value instanceof List<?>) {
        return List.copyOf(copies);
      }
      Collections.shuffle(copies, random);
      return Set.copyOf(copies);
    } else if (value instanceof Map<?, ?> map) {
      Map<Object, Object> copy = new HashMap<>(1 + random.nextInt(99));
      map.forEach((key, mapped) -> copy.put(rebuild(key, random), rebuild(mapped, random)));
      return copy;
    } else if (value instanceof Box box) {
      return new Box(rebuild(box.left(), random), rebuild(box.right(), random));
    } else if (value instanceof Optional<?> optional) {
      return optional.map(present -> rebuild(present, random));
    }
    return value instanceof String text ? String.valueOf(text.toCharArray()) : value;
  }
}
