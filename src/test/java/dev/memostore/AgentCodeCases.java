package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.Sources;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What the agent knows of code: plain lambdas, and the bytes that classes were loaded from. */
class AgentCodeCases extends StoreFixture {
  private static Predicate<String> longerThan(int length) {
    return word -> word.length() > length;
  }

  private List<String> select(Predicate<String> filter, Comparator<String> order) {
    reopen();
    return store.call(() -> ran(Stream.of("ccc", "a", "bb").filter(filter).sorted(order).toList()));
  }

  @Test
  void aPlainLambdaIsKeyedByItsCodeAndWhatItCaptures() {
    Comparator<String> byLength = Comparator.comparingInt(String::length);
    assertThat(select(longerThan(1), byLength)).containsExactly("bb", "ccc");
    assertThat(select(longerThan(1), byLength)).containsExactly("bb", "ccc");
    assertThat(runs).hasValue(1);
    assertThat(select(longerThan(2), byLength)).containsExactly("ccc");
    assertThat(select(longerThan(2).negate(), byLength)).containsExactly("a", "bb");
    assertThat(select(longerThan(1).negate(), byLength)).containsExactly("a");
    assertThat(select(longerThan(1), byLength.reversed())).containsExactly("ccc", "bb");
    assertThat(select(word -> word.length() < 3, byLength)).containsExactly("a", "bb");
    assertThat(log.warnings()).isEmpty();
  }

  record Rules(
      Predicate<String> filter, Function<Integer, StringBuilder> buffers, TreeSet<String> words) {}

  @Test
  void aResultThatHoldsPlainLambdasComesBackFromDisk() {
    for (int run = 0; run < 2; run++) {
      reopen();
      Rules rules =
          store.call(
              () ->
                  ran(
                      new Rules(
                          longerThan(1).and("abc"::contains),
                          StringBuilder::new,
                          new TreeSet<>(Comparator.comparing(String::length).reversed()))));
      assertThat(Stream.of("a", "ab", "xy").filter(rules.filter())).containsExactly("ab");
      assertThat(rules.buffers().apply(7).capacity()).isEqualTo(7);
      rules.words().addAll(List.of("a", "bb"));
      assertThat(rules.words()).containsExactly("bb", "a");
    }
    assertThat(log.warnings()).isEmpty();
    assertThat(runs).hasValue(1);
  }

  private static IntUnaryOperator strategy;
  private static final Map<String, IntUnaryOperator> REGISTRY = new HashMap<>();

  @Test
  void whichPlainLambdaAStaticFieldHoldsCounts() {
    Memo0<Integer> function =
        store
            .named("static")
            .function0(() -> strategy.applyAsInt(REGISTRY.get("step").applyAsInt(1)));
    strategy = n -> n + 1;
    REGISTRY.put("step", n -> n * 10);
    assertThat(function.get()).isEqualTo(11);
    strategy = n -> n + 2;
    assertThat(function.get()).isEqualTo(12);
    REGISTRY.put("step", n -> n * 20);
    assertThat(function.get()).isEqualTo(22);
    assertThat(log.warnings()).isEmpty();
  }

  private static final Sources JOB =
      Sources.of(
          """
      public class Job {
        public static dev.memostore.Body.Call<Integer, Exception> body() { return () -> 40 + 1; }
      }""");

  private Path build(Sources sources, boolean asJar) throws IOException {
    Path classes = sources.compileTo(temp.resolve("classes"));
    return asJar
        ? Files.move(
            Sources.jar(temp.resolve("next.jar"), classes),
            temp.resolve("job.jar"),
            StandardCopyOption.REPLACE_EXISTING)
        : classes;
  }

  /** As a new run would, through a loader that nothing vouches for. */
  private Object run(Path code, Callable<?> afterLoading) throws Exception {
    reopen();
    try (URLClassLoader loader =
        new URLClassLoader(new URL[] {code.toUri().toURL()}, getClass().getClassLoader())) {
      Body.Call<?, ?> body =
          (Body.Call<?, ?>) loader.loadClass("Job").getMethod("body").invoke(null);
      afterLoading.call();
      return store.named("job").function0(body).get();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRebuildInMidRunStoresTheResultUnderTheCodeThatRan(boolean asJar) throws Exception {
    Path code = build(JOB, asJar);
    assertThat(run(code, () -> build(JOB.edit("+ 1", "+ 2"), asJar))).isEqualTo(41);
    assertThat(run(code, () -> build(JOB, asJar))).isEqualTo(42);
    assertThat(run(code, () -> null)).isEqualTo(41);
    assertThat(reasons(MemoEvent.Kind.HIT)).containsExactly(Reason.ON_DISK);
    assertThat(log.warnings()).isEmpty();
  }
}
