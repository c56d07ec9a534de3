package dev.memostore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BatchTest extends StoreFixture {
  private static final List<Integer> TEN = IntStream.range(0, 10).boxed().toList();
  private final List<Progress> progress = new ArrayList<>();

  @Test
  void resultsAreOrderedAndDuplicatesComputedOnceEvenIfNothingIsKept() {
    reopen(builder -> builder.maxMemoryBytes(0).threshold(Duration.ofHours(1)));
    Memo1<Integer, Integer> square =
        store.named("square").function(n -> ran(n == null ? null : (Integer) (n * n)));
    assertThat(square.applyAll(Arrays.asList(3, 1, 3, null, 2, 1), 3, progress::add))
        .containsExactly(9, 1, 9, null, 4, 1);
    assertThat(runs).hasValue(4);
    assertThat(progress).map(Progress::done).containsExactly(0, 1, 2, 3, 4, 5, 6);
    assertThat(progress.get(6).reused()).isEqualTo(2);
    assertThat(progress.get(0).timeLeft()).isEmpty();
    assertThat(progress.get(6).timeLeft()).contains(Duration.ZERO);
    assertThat(square.applyAll(List.of())).isEmpty();
  }

  @Test
  void duplicatesGetCopiesOfAResultThatIsNotKept() {
    Memo1<Integer, int[]> array =
        store.named("array").function((Integer n) -> ran(new int[n])).keepIf(result -> false);
    List<int[]> results = array.applyAll(List.of(1, 1), 2);
    assertThat(results.get(0)).isEqualTo(results.get(1)).isNotSameAs(results.get(1));
    assertThat(runs).hasValue(1);
  }

  @Test
  void exactlyTheGivenNumberRunAtATime() {
    CountDownLatch allRunning = new CountDownLatch(3);
    Memo1<Integer, String> thread =
        store
            .named("thread")
            .function(
                n -> {
                  allRunning.countDown();
                  allRunning.await();
                  return Thread.currentThread().getName();
                });
    assertThat(Set.copyOf(thread.applyAll(TEN, 3, progress::add))).hasSize(3);
    assertThatThrownBy(() -> thread.applyAll(TEN, 0, progress::add))
        .hasMessage("The parallelism for thread is 0. Give 1 or more.");
  }

  @Test
  void aFailedBatchResumesWhereItStopped() {
    Supplier<Memo1<Integer, Integer>> flaky =
        () ->
            store
                .named("flaky")
                .function(
                    n -> runs.incrementAndGet() == 7 ? Math.floorDiv(n, n - n.intValue()) : n);
    assertThatThrownBy(() -> flaky.get().applyAll(TEN, 1, progress::add))
        .isInstanceOf(ArithmeticException.class);
    assertThat(runs).hasValue(7);
    reopen();
    assertThat(flaky.get().applyAll(TEN)).isEqualTo(TEN);
    assertThat(store.stats().hits()).isEqualTo(6);
  }

  @Test
  void anInterruptStopsTheBatchAndKeepsItsFlag() {
    Thread caller = Thread.currentThread();
    Memo1<Integer, Integer> blocked =
        store
            .named("blocked")
            .ignoreState()
            .function(
                n -> {
                  caller.interrupt();
                  new CountDownLatch(ran(1)).await();
                  return n;
                });
    assertThatThrownBy(() -> blocked.applyAll(TEN, 1, progress::add))
        .isInstanceOf(CancellationException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(runs).hasValue(1);
  }

  @Test
  void aCallerInheritsTheFilesOfItsBatch() throws IOException {
    String name = write("in", "a").toString();
    Memo1<Path, String> read = store.named("read").function(Files::readString);
    Memo0<List<String>> all =
        store.named("all").function0(() -> read.applyAll(List.of(Path.of(name))));
    assertThat(all.get()).containsExactly("a");
    write("in", "b");
    assertThat(all.get()).containsExactly("b");
  }

  private String bar(boolean redraw) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Memo1<Integer, Integer> same = store.named("same").function(n -> n);
    same.apply(0);
    same.applyAll(
        IntStream.range(0, 200).boxed().toList(),
        2,
        ProgressBar.on(new PrintStream(out, true, UTF_8), redraw));
    return out.toString(UTF_8);
  }

  @Test
  void theBarPrintsAPlainLineForEachTenth() {
    List<String> lines = bar(false).lines().toList();
    assertThat(lines).hasSize(11).first().isEqualTo("0/200 done, 0 reused");
    assertThat(lines.get(5)).matches("100/200 done, [01] reused, .* left");
    assertThat(lines.get(10)).startsWith("200/200 done, 1 reused, took ");
  }

  @Test
  void theBarRedrawsOneLineOnATerminal() {
    assertThat(bar(true))
        .startsWith("\r[--------------------] 0/200")
        .contains("\r[####################] 200/200")
        .containsOnlyOnce("\n");
  }

  @Test
  void equalInputsEachGetTheirRunIfTheFunctionChangesThem() {
    Memo1<int[], Integer> least =
        store
            .named("least")
            .function(
                numbers -> {
                  Arrays.sort(numbers);
                  return numbers[0];
                });
    List<int[]> inputs = List.of(new int[] {2, 1}, new int[] {2, 1});
    assertThat(least.applyAll(inputs, 1)).containsExactly(1, 1);
    assertThat(inputs).allSatisfy(numbers -> assertThat(numbers).containsExactly(1, 2));
  }

  @Test
  void aRepeatedInputCountsAsAHitEvenIfNothingIsKept() {
    Memo1<Integer, Integer> twice =
        store.named("twice").function((Integer n) -> ran(2 * n)).keepIf(result -> false);
    assertThat(twice.applyAll(List.of(1, 1))).containsExactly(2, 2);
    assertThat(runs).hasValue(1);
    assertThat(twice.stats().hits()).isEqualTo(1);
  }

  @Test
  void aCapturedProgressBarIsNoPartOfAKey() {
    Memo1<Integer, Integer> twice = store.named("twice").function(n -> 2 * n);
    for (int run = 0; run < 2; run++) {
      ProgressBar bar = ProgressBar.on(new PrintStream(OutputStream.nullOutputStream()), false);
      assertThat(store.call(() -> ran(twice.applyAll(List.of(1), 1, bar)))).containsExactly(2);
    }
    assertThat(runs).hasValue(1);
  }

  @Test
  void aFailureTellsWhichInputItCameFrom() {
    Memo1<String, Integer> parse = store.named("parse").function(Integer::valueOf);
    assertThat(catchThrowable(() -> parse.applyAll(List.of("1", "x", "3"))).getSuppressed())
        .singleElement()
        .hasToString("java.lang.Exception: parse failed on the input at index 1");
  }
}
