package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static dev.memostore.internal.value.RoundTrip.copy;
import static dev.memostore.internal.value.RoundTrip.read;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.internal.value.jdk.CollectionViews;
import dev.memostore.testing.ChildJvm;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.Buffer;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.CharBuffer;
import java.nio.DoubleBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.LinkedList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.LUDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.stat.descriptive.DescriptiveStatistics;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.io.TempDir;

/** The values and collections of the JDK and of popular libraries. */
class LibraryValuesTest {
  @TestFactory
  Stream<DynamicTest> valuesComeBackEqualAloneAndNested() {
    return Samples.values().stream()
        .map(
            value ->
                DynamicTest.dynamicTest(
                    value.getClass().getName(),
                    () -> {
                      assertThat(copy(value)).isEqualTo(value);
                      assertThat(copy(List.of(value)).get(0)).isEqualTo(value);
                      assertThat(CODEC.read(new ByteArrayInputStream(bytes(value)), LOADER))
                          .isEqualTo(value);
                    }));
  }

  @TestFactory
  Stream<DynamicTest> collectionsKeepOrderMutabilityComparatorAndNullTolerance() {
    return IntStream.range(0, Samples.collections().size())
        .mapToObj(i -> Samples.collections().get(i))
        .map(
            value ->
                DynamicTest.dynamicTest(
                    value.getClass().getName(),
                    () ->
                        assertThat(Samples.behaviour(copy(value)))
                            .isEqualTo(Samples.behaviour(value))));
  }

  @Test
  void anotherJvmReadsThemAlikeAndPrintsNoWarning(@TempDir Path dir) throws IOException {
    Path file = dir.resolve("samples");
    Files.write(file, bytes(List.of(Samples.values(), Samples.collections())));
    ProcessBuilder command = ChildJvm.command(Compare.class, file);
    // -Dmemostore.test.otherJava=.../bin/java reads them with another release of the JDK.
    command
        .command()
        .set(0, System.getProperty("memostore.test.otherJava", command.command().get(0)));
    ChildJvm.Exit exit = ChildJvm.run(command).succeeded();
    assertThat(exit.err()).isEmpty();
  }

  static final class Compare {
    public static void main(String[] args) throws IOException {
      List<?> both = (List<?>) read(CODEC, Files.readAllBytes(Path.of(args[0])), LOADER);
      Iterator<?> values = ((List<?>) both.get(0)).iterator();
      for (Object expected : Samples.values()) {
        assertThat((Object) values.next()).isEqualTo(expected);
      }
      Iterator<?> copies = ((List<?>) both.get(1)).iterator();
      for (Object expected : Samples.collections()) {
        assertThat(Samples.behaviour(copies.next()))
            .as(expected.getClass().getName())
            .isEqualTo(Samples.behaviour(expected));
      }
    }
  }

  @Test
  void valuesWithoutEqualsKeepTheirState() {
    assertThat(copy(IntStream.of(1, 5).summaryStatistics()))
        .hasToString(IntStream.of(1, 5).summaryStatistics().toString());
    assertThat(copy(new LongSummaryStatistics()).getMin()).isEqualTo(Long.MAX_VALUE);
    assertThat(copy(DoubleStream.of(0.1, 0.2, 0.3).summaryStatistics()).getSum())
        .isEqualTo(DoubleStream.of(0.1, 0.2, 0.3).sum());
    DoubleSummaryStatistics infinite =
        DoubleStream.of(Double.NEGATIVE_INFINITY, 1, Double.POSITIVE_INFINITY).summaryStatistics();
    assertThat(copy(infinite)).hasToString(infinite.toString());
    assertThat(copy(Pattern.compile("a", Pattern.CASE_INSENSITIVE)).matcher("A").matches())
        .isTrue();
    assertThat(copy(new Random(1)).nextLong()).isEqualTo(new Random(1).nextLong());
    assertThat(copy(new AtomicReference<>(new Samples.Item("a")))).hasValue(new Samples.Item("a"));
    Properties defaults = new Properties();
    defaults.setProperty("a", "b");
    assertThat(copy(new Properties(defaults)).getProperty("a")).isEqualTo("b");
    assertThat(copy(new DescriptiveStatistics(new double[] {1, 2, 6})).getPercentile(50))
        .isEqualTo(2);
    assertThat(copy(new LUDecomposition(MatrixUtils.createRealIdentityMatrix(2))).getDeterminant())
        .isEqualTo(1);
  }

  @Test
  void buffersKeepContentPositionMarkAndFlags() {
    ByteBuffer slice = ByteBuffer.wrap(new byte[] {1, 2, 3, 4, 5}).slice(1, 4);
    slice.order(ByteOrder.LITTLE_ENDIAN).position(1).mark().position(2).limit(3);
    ByteBuffer copy = copy(slice);
    assertThat(slice.position()).isEqualTo(2);
    assertThat(copy).isEqualTo(slice);
    assertThat(copy.order()).isEqualTo(ByteOrder.LITTLE_ENDIAN);
    assertThat(copy.reset().get()).isEqualTo((byte) 3);
    assertThat(copy.clear().get(3)).isEqualTo((byte) 5);

    for (Buffer buffer :
        List.of(
            ByteBuffer.allocateDirect(8).putInt(7).flip(),
            ByteBuffer.allocate(8).putInt(7).flip().asIntBuffer(),
            DoubleBuffer.wrap(new double[] {1, 2}).asReadOnlyBuffer(),
            CharBuffer.wrap("text"))) {
      assertThat(copy(buffer))
          .isEqualTo(buffer)
          .returns(buffer.isDirect(), Buffer::isDirect)
          .returns(buffer.isReadOnly(), Buffer::isReadOnly);
    }
  }

  @Test
  void anAccessOrderedMapStaysSoAndIsNotReordered() {
    Map<String, Integer> map = new LinkedHashMap<>(16, 0.75f, true);
    map.put("a", 1);
    map.put("b", 2);
    Map<String, Integer> copy = copy(map);
    assertThat(copy.get("a")).isEqualTo(1);
    assertThat(copy.keySet()).containsExactly("b", "a");
    assertThat(map.keySet()).containsExactly("a", "b");
  }

  @Test
  void aMapsEntriesStandAlone() {
    Map<String, Integer> map = new HashMap<>(Map.of("a", 1));
    Map.Entry<String, Integer> entry = copy(new ArrayList<>(map.entrySet())).get(0);
    assertThat(entry.setValue(2)).isEqualTo(1);
    Map.Entry<String, Integer> fixed =
        copy(Collections.unmodifiableMap(map).entrySet().iterator().next());
    assertThat(fixed).isEqualTo(Map.entry("a", 1));
    assertThatThrownBy(() -> fixed.setValue(2)).isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void aWrapperStaysAViewOfACollectionInTheSameResult() {
    List<String> list = new ArrayList<>();
    List<List<String>> copy = copy(List.of(Collections.unmodifiableList(list), list));
    copy.get(1).add("a");
    assertThat(copy.get(0)).containsExactly("a");
  }

  @Test
  void aMapsViewsFollowItWhicheverComesFirst() {
    Map<String, Integer> map = new HashMap<>(Map.of("a", 1));
    List<?> copy = copy(List.of(map.keySet(), map, map.values()));
    ((Map<?, ?>) copy.get(1)).clear();
    assertThat(copy).hasToString("[[], {}, []]");
  }

  @Test
  @EnabledForJreRange(minVersion = 21)
  @SuppressWarnings("JdkObsolete") // It has a reversed view of its own.
  void reversedViewsStayReversed() {
    List<String> list = List.of("a", "b", "c");
    for (Object sequence :
        List.of(
            list,
            new ArrayList<>(list),
            new LinkedList<>(list),
            new ArrayDeque<>(list),
            new LinkedHashSet<>(list),
            new LinkedHashMap<>(new TreeMap<>(Map.of("a", 1, "b", 2))))) {
      Object view = CollectionViews.reversed(sequence);
      assertThat(Samples.behaviour(copy(view))).isEqualTo(Samples.behaviour(view));
    }
  }

  @Test
  void theValuesOfARangeStayModifiableAndThoseOfAFixedMapDoNot() {
    TreeMap<Integer, String> map = new TreeMap<>(Map.of(1, "a", 2, "b", 3, "c"));
    for (Collection<String> view :
        List.of(
            map.headMap(3).values(),
            map.subMap(1, 3).values(),
            map.descendingMap().tailMap(2).values())) {
      Collection<String> copy = copy(view);
      assertThat(copy.remove("a")).isTrue();
      assertThat(copy).containsExactly("b");
    }
    assertThat(map).hasSize(3);
    assertThatThrownBy(() -> copy(Map.of(1, "a").values()).remove("a"))
        .isInstanceOf(UnsupportedOperationException.class);
  }
}
