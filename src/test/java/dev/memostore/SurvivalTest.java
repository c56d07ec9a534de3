package dev.memostore;

import static dev.memostore.testing.Noise.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Eventually;
import dev.memostore.testing.Noise;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.springframework.util.FileSystemUtils;

/** The store's promises under kills, crowds and faults, through the public API. */
class SurvivalTest extends StoreFixture {
  private static final int KEYS = 24;

  static final class Squares {
    static String square(int n) {
      System.out.println("computed " + n);
      long end = System.nanoTime() + 10_000_000;
      Eventually.holds(() -> System.nanoTime() > end);
      return "=" + n * n;
    }

    /** Never closes its store. */
    public static void main(String[] args) throws IOException {
      MemoStore store = MemoStore.builder(Path.of(args[0])).threshold(Duration.ofMillis(1)).open();
      Memo1<Integer, String> square = store.named("square").function(Squares::square);
      System.out.println("ready");
      System.in.read();
      ExecutorService threads = Executors.newFixedThreadPool(Integer.parseInt(args[1]));
      for (int i = 0; i < Integer.parseInt(args[1]); i++) {
        threads.execute(
            () ->
                IntStream.range(0, KEYS)
                    .forEach(n -> System.out.println("returned " + n + square.apply(n))));
      }
      threads.shutdown();
    }
  }

  private static Stream<String> starting(String word, List<String> lines) {
    return lines.stream()
        .filter(line -> line.startsWith(word))
        .map(line -> line.substring(word.length() + 1));
  }

  @Test
  void eightProcessesOfEightThreadsComputeEachKeyOnce() {
    List<ChildJvm> children =
        IntStream.range(0, 8).mapToObj(i -> ChildJvm.start(Squares.class, directory(), 8)).toList();
    try {
      children.forEach(child -> assertThat(child.readLine()).isEqualTo("ready"));
      children.forEach(child -> child.send(""));
      List<String> lines =
          children.stream().flatMap(child -> child.finish().succeeded().lines().stream()).toList();
      assertThat(starting("computed", lines)).hasSize(KEYS).doesNotHaveDuplicates();
      assertThat(starting("returned", lines))
          .hasSize(64 * KEYS)
          .hasSameElementsAs(IntStream.range(0, KEYS).mapToObj(n -> n + "=" + n * n).toList());
    } finally {
      children.forEach(ChildJvm::close);
    }
  }

  @Test
  void whatAKilledRunReturnedIsNotComputedAgain() {
    try (ChildJvm child = ChildJvm.start(Squares.class, directory(), 1)) {
      child.send("");
      while (!child.readLine().startsWith("returned 9=")) {}
      child.kill();
    }
    List<String> lines = ChildJvm.run(Squares.class, directory(), 1).lines();
    assertThat(starting("computed", lines).map(Integer::valueOf)).allMatch(n -> n > 9);
    assertThat(starting("returned", lines)).hasSize(KEYS).contains("9=81");
  }

  enum Removal {
    CLEAR_ALL,
    CLEAR_FUNCTION,
    INVALIDATE
  }

  private Memo0<Integer> gated(MemoStore in, CountDownLatch entered, CountDownLatch gate) {
    return in.named("gated")
        .function0(
            () -> {
              entered.countDown();
              gate.await();
              return runs.incrementAndGet();
            });
  }

  private static void remove(Removal removal, MemoStore in, Memo0<Integer> function) {
    switch (removal) {
      case CLEAR_ALL -> in.clear();
      case CLEAR_FUNCTION -> function.clear();
      case INVALIDATE -> function.invalidate();
    }
  }

  @ParameterizedTest
  @EnumSource
  void aComputationThatWasRunningAtARemovalIsNotKept(Removal removal) throws InterruptedException {
    MemoStore inMemory = MemoStore.inMemory();
    for (List<MemoStore> stores :
        List.of(
            List.of(store, store), List.of(store, open(builder())), List.of(inMemory, inMemory))) {
      CountDownLatch entered = new CountDownLatch(1);
      CountDownLatch gate = new CountDownLatch(1);
      Memo0<Integer> function = gated(stores.get(0), entered, gate);
      CompletableFuture<Integer> running = CompletableFuture.supplyAsync(function);
      entered.await();
      remove(removal, stores.get(1), gated(stores.get(1), entered, gate));
      gate.countDown();

      assertThat(running.join()).isEqualTo(runs.get());
      assertThat(function.isStored()).isFalse();
    }
    assertThat(store.stats().skips()).isEqualTo(Map.of(Reason.CLEARED, 2L));
  }

  @ParameterizedTest
  @EnumSource
  void anotherStoresMemorySeesARemoval(Removal removal) {
    CountDownLatch open = new CountDownLatch(0);
    Memo0<Integer> here = gated(store, open, open);
    assertThat(here.get()).isEqualTo(1);
    MemoStore other = open(builder());
    remove(removal, other, gated(other, open, open));
    Eventually.holds(() -> here.get() > 1);
  }

  @Test
  void nestedParallelStreamsFinish() {
    Memo1<Integer, Long> tree =
        store
            .named("tree")
            .recursive(
                (self, n) ->
                    n < 4 ? 1 : IntStream.range(n - 4, n).parallel().mapToLong(self::apply).sum());
    ForkJoinPool pool = new ForkJoinPool(8);
    try {
      long total =
          pool.submit(
                  () ->
                      IntStream.range(0, 200)
                          .parallel()
                          .mapToLong(i -> tree.apply(i % 20))
                          .max()
                          .orElseThrow())
              .join();
      assertThat(total).isEqualTo(66526);
    } finally {
      pool.shutdown();
    }
  }

  @Test
  void anInterruptedThreadKeepsItsFlagAndHarmsNobody() throws IOException {
    Path file = write("in", "a");
    Memo2<Path, Integer, byte[]> bytes =
        store.named("bytes").function2((input, length) -> ran(noise(length)));
    List.of(10, 3_000_000).forEach(length -> bytes.apply(file, length));
    Thread.currentThread().interrupt();
    List.of(10, 3_000_000, 20)
        .forEach(length -> assertThat(bytes.apply(file, length)).hasSize(length));
    assertThat(Thread.interrupted()).isTrue();
    assertThat(runs).hasValue(3);
    assertThat(store.stats().writes()).isEqualTo(2);
    assertThat(bytes.apply(file, 30)).hasSize(30);
    assertThat(store.stats().writes()).isEqualTo(3);
  }

  @Test
  void closeRacingWithCallsGivesRightResultsOrTheClosedError() {
    Memo1<Integer, String> text = store.named("text").maxEntries(0).function(n -> ran("=" + n));
    ExecutorService threads = Executors.newFixedThreadPool(4);
    Runnable callUntilClosed =
        () ->
            assertThatThrownBy(
                    () ->
                        IntStream.iterate(0, n -> n + 1)
                            .forEach(n -> assertThat(text.apply(n / 2)).isEqualTo("=" + n / 2)))
                .hasMessageStartingWith("The store is closed.");
    List<CompletableFuture<Void>> callers =
        IntStream.range(0, 4)
            .mapToObj(i -> CompletableFuture.runAsync(callUntilClosed, threads))
            .toList();
    Eventually.holds(() -> runs.get() > 300);
    store.close();
    callers.forEach(CompletableFuture::join);
    threads.shutdown();
    long written = store.stats().writes();
    reopen();
    assertThat(store.stats().entries()).isEqualTo(written);
  }

  @Test
  void aDirectoryDeletedUnderTheJobFailsNoCall() throws IOException {
    Memo1<Integer, byte[]> bytes = store.named("bytes").function(Noise::noise);
    bytes.apply(2_000_000);
    FileSystemUtils.deleteRecursively(directory());
    for (int length : List.of(2_000_000, 10, 2_000_001, 10)) {
      assertThat(bytes.apply(length)).isEqualTo(noise(length));
    }
  }

  @Test
  void aResultAboveTheLimitIsReturnedAndReported() {
    reopen(builder -> builder.maxDiskBytes(1 << 20));
    assertThat(store.named("big").call(() -> noise(2_000_000))).hasSize(2_000_000);
    assertThat(log.warnings())
        .containsExactly(
            "The result of big was not stored: it does not fit in the store's limit of 1.0 MiB. Raise maxDiskBytes.");
  }

  @Test
  void theLimitHoldsAsMeasuredOnDisk() throws IOException {
    reopen(builder -> builder.maxDiskBytes(2_000_000));
    Memo1<Integer, byte[]> bytes = store.named("bytes").function(Noise::noise);
    IntStream.range(0, 300).forEach(i -> bytes.apply(20_000 + i));
    assertThat(sizeOf(directory())).isBetween(500_000L, 2_000_000L);
    assertThat(store.stats().evictions() + store.stats().entries()).isEqualTo(300);
  }

  @Test
  void aFlippedByteInAnyFileNeverGivesAWrongResultOrAnException() throws IOException {
    List<Integer> lengths = List.of(10, 20, 30, 2_000_000);
    Random random = new Random(1);
    for (int round = 0; round < 30; round++) {
      Memo1<Integer, byte[]> bytes = store.named("bytes").function(Noise::noise);
      lengths.forEach(length -> assertThat(bytes.apply(length)).isEqualTo(noise(length)));
      store.close();
      List<Path> files;
      try (Stream<Path> all = Files.walk(directory())) {
        files =
            all.filter(file -> Files.isRegularFile(file) && file.toFile().length() > 0)
                .sorted()
                .toList();
      }
      Path file = files.get(round % files.size());
      byte[] content = Files.readAllBytes(file);
      content[random.nextInt(content.length)] ^= (byte) (1 << random.nextInt(8));
      Files.write(file, content);
      reopen();
    }
  }
}
