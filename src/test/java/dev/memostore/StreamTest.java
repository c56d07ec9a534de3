package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.internal.function.StatsSnapshot;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class StreamTest extends StoreFixture {
  /** Too many to be read whole at the call. */
  private static final int ROWS = 60_000;

  /** Counters are left out of keys, so this can make the function impure. */
  private final AtomicInteger offset = new AtomicInteger();

  private final AtomicInteger failAt = new AtomicInteger(-1);
  private final AtomicInteger closings = new AtomicInteger();

  record Row(int id, String text) {}

  private static Row row(int id) {
    return new Row(id, "the text of row " + id);
  }

  private static List<Row> expected() {
    return IntStream.range(0, ROWS).mapToObj(StreamTest::row).toList();
  }

  private Stream<Row> rows() {
    return store.named("rows").stream(
        () ->
            ran(IntStream.range(0, ROWS))
                .mapToObj(
                    id -> {
                      if (id == failAt.get()) {
                        throw new IllegalStateException("row " + id);
                      }
                      return row(id + offset.get());
                    })
                .onClose(closings::incrementAndGet));
  }

  private Path blob() throws IOException {
    try (Stream<Path> blobs = Files.list(directory().resolve("memostore-blobs"))) {
      return blobs.findFirst().orElseThrow();
    }
  }

  private void damageTheMiddle() throws IOException {
    byte[] bytes = Files.readAllBytes(blob());
    bytes[bytes.length / 2] ^= 1;
    Files.write(blob(), bytes);
  }

  private static <T> List<T> oneByOne(Stream<T> stream) {
    List<T> all = new ArrayList<>();
    stream.iterator().forEachRemaining(all::add);
    return all;
  }

  private static <T> List<T> pulled(Stream<T> stream) {
    return stream.limit(Long.MAX_VALUE).toList();
  }

  @Test
  void aConsumedStreamIsReplayedInEveryWayOfConsuming() {
    assertThat(pulled(rows())).isEqualTo(expected());
    reopen();
    assertThat(rows().toList()).isEqualTo(expected());
    assertThat(pulled(rows())).isEqualTo(expected());
    assertThat(oneByOne(rows())).isEqualTo(expected());
    assertThat(rows().parallel().toList()).isEqualTo(expected());
    assertThat(runs).hasValue(1);
    assertThat(closings).hasValue(1);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void replayingCountsAgainstTheTimeSaved() {
    assertThat(rows().count()).isEqualTo(ROWS);
    Stream<Row> replay = rows();
    Duration atTheCall = netTimeSaved();
    assertThat(replay.count()).isEqualTo(ROWS);
    assertThat(netTimeSaved()).isLessThan(atTheCall);
  }

  /** Unlike the statistic, it goes below zero. */
  private Duration netTimeSaved() {
    StatsSnapshot stats = (StatsSnapshot) store.stats();
    return stats.timeSaved().minus(stats.timeLost());
  }

  @Test
  void emptyStreamsAndNullsComeBack() {
    for (int run = 0; run < 2; run++) {
      assertThat(store.named("empty").stream(() -> ran(Stream.empty())).toList()).isEmpty();
      assertThat(
              store.named("nulls").stream(() -> ran(Stream.of(null, new int[0], "a", null)))
                  .toList())
          .containsExactly(null, new int[0], "a", null);
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  void aStreamThatWasNotFinishedOrFailedIsNotStored() {
    try (Stream<Row> rows = rows()) {
      assertThat(rows.limit(5).toList()).hasSize(5);
    }
    assertThat(closings).hasValue(1);
    assertThat(rows().findFirst()).contains(row(0)); // Never closed, and nobody waits for it.
    assertThatThrownBy(
            () ->
                rows()
                    .forEach(
                        row -> {
                          throw new ArithmeticException();
                        }))
        .isInstanceOf(ArithmeticException.class);
    failAt.set(ROWS - 1);
    assertThatThrownBy(() -> rows().toList()).hasMessage("row " + (ROWS - 1));
    assertThat(store.stats().entries()).isZero();
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aConsumerThatGoesOnAfterAFailureStoresNoStreamWithAGap() {
    failAt.set(0);
    Iterator<Row> rows = rows().iterator();
    assertThatThrownBy(rows::next).hasMessage("row 0");
    failAt.set(-1);
    rows.forEachRemaining(row -> {});
    assertThat(store.stats().entries()).isZero();
  }

  @Test
  void anIteratorOfAClosedStreamDoesNotJustEnd() {
    for (int run = 0; run < 2; run++) {
      Iterator<Row> iterator;
      try (Stream<Row> rows = rows()) {
        iterator = rows.iterator();
      }
      assertThatThrownBy(iterator::hasNext).isInstanceOf(IllegalStateException.class);
      assertThat(rows().count()).isEqualTo(ROWS);
    }
  }

  @Test
  void anElementIsStoredAsItWasWhenItWasHandedOn() {
    for (int run = 0; run < 2; run++) {
      List<String> seen = new ArrayList<>();
      store.named("reused").stream(
              () -> {
                StringBuilder buffer = ran(new StringBuilder());
                return Stream.of("a", "b").map(text -> buffer.replace(0, buffer.length(), text));
              })
          .forEach(buffer -> seen.add(buffer.append("!").toString()));
      assertThat(seen).containsExactly("a!", "b!");
    }
    assertThat(runs).hasValue(1);
  }

  @Test
  void theConsumersTimeAndFilesAreNotTheStreams() throws IOException {
    Path consumers = write("consumer.txt", "a");
    long[] consuming = {0};
    long start = System.nanoTime();
    store.named("two").stream(() -> Stream.of(1, 2))
        .forEach(
            n -> {
              long from = System.nanoTime();
              store.named("inner").call(() -> consumers.toFile().length());
              consuming[0] += System.nanoTime() - from;
            });
    long whole = System.nanoTime() - start;
    assertThat(events.get(events.size() - 1).computeTime().toNanos())
        .isLessThanOrEqualTo(whole - consuming[0]);
    store.named("quick").threshold(Duration.ofHours(1)).stream(() -> Stream.of(1)).forEach(n -> {});
    assertThat(reasons(MemoEvent.Kind.SKIPPED)).containsExactly(Reason.TOO_QUICK);
  }

  private static Stream<String> linesOfTheFileNamedIn(String index) {
    return Stream.of(index)
        .flatMap(
            name -> {
              try {
                Path file = Path.of(Files.readString(Path.of(name)));
                MemoStore.dependsOn(file);
                return Files.readAllLines(file).stream();
              } catch (IOException e) {
                throw new UncheckedIOException(e);
              }
            });
  }

  @Test
  void aFileThatIsOpenedLazilyIsInTheRecordAndInThatOfACallerWhoTakesOneElement()
      throws IOException {
    String index = write("index.txt", write("data.txt", "a\nb").toString()).toString();
    Named lines = store.named("lines");
    Memo0<String> first =
        store
            .named("first")
            .function0(
                () -> lines.stream(() -> linesOfTheFileNamedIn(index)).findFirst().orElseThrow());
    Supplier<List<String>> all =
        () -> lines.stream(() -> ran(linesOfTheFileNamedIn(index))).toList();
    assertThat(first.get()).isEqualTo("a");
    assertThat(all.get()).isEqualTo(all.get());
    assertThat(runs).hasValue(1);
    write("data.txt", "c");
    assertThat(first.get()).isEqualTo("c");
    assertThat(all.get()).containsExactly("c");
  }

  @Test
  void streamsChain() {
    for (int run = 0; run < 2; run++) {
      Named numbers = store.named("numbers");
      assertThat(
              store.named("squares").stream(
                      () -> numbers.stream(() -> ran(Stream.of(1, 2, 3))).map(n -> n * n))
                  .toList())
          .containsExactly(1, 4, 9);
      reopen();
    }
    assertThat(runs).hasValue(1);
    assertThat(store.stats().entries()).isEqualTo(2);
  }

  @Test
  void damageInMidReplayIsMadeGoodByComputing() throws IOException {
    assertThat(rows().count()).isEqualTo(ROWS);
    damageTheMiddle();
    assertThat(rows().toList()).isEqualTo(expected());
    damageTheMiddle();
    assertThat(pulled(rows())).isEqualTo(expected());
    Files.delete(blob());
    assertThat(rows().toList()).isEqualTo(expected());
    assertThat(rows().toList()).isEqualTo(expected());
    assertThat(runs).hasValue(4);
    assertThat(reasons(MemoEvent.Kind.HIT)).as("two that broke off, and the last").hasSize(3);
    assertThat(log.warnings()).singleElement().asString().contains("cannot be read");
  }

  @Test
  void aFunctionThatNowGivesOtherElementsIsNotSplicedOntoTheReplay() throws IOException {
    assertThat(rows().count()).isEqualTo(ROWS);
    damageTheMiddle();
    offset.set(1);
    assertThatThrownBy(() -> rows().toList())
        .isInstanceOf(MemoException.class)
        .hasMessageContaining("does not give those same elements");
    assertThat(rows().toList()).hasSize(ROWS).startsWith(row(1));
  }

  @Test
  void aStreamThatCannotBeStoredIsStillWhole() {
    reopen(builder -> builder.maxDiskBytes(100_000));
    assertThat(rows().toList()).isEqualTo(expected());
    assertThat(
            store.named("threads").stream(() -> Stream.of("a", Thread.currentThread(), "b"))
                .toList())
        .hasSize(3);
    assertThat(reasons(MemoEvent.Kind.SKIPPED))
        .containsExactly(Reason.TOO_LARGE, Reason.NOT_STORABLE);
    assertThat(log.warnings()).hasSize(2);
    reopen(MemoStore.Builder::readOnly);
    assertThat(rows().toList()).isEqualTo(expected());
  }

  @Test
  void anEncryptedStoreReplaysToo() {
    store =
        open(
            MemoStore.builder(temp.resolve("sealed"))
                .threshold(Duration.ZERO)
                .encrypt(EncryptionTest.SECRET));
    assertThat(rows().toList()).isEqualTo(expected());
    assertThat(rows().toList()).isEqualTo(expected());
    assertThat(runs).hasValue(1);
  }

  @Test
  void theBodysOwnExceptionPassesThrough() {
    assertThatThrownBy(
            () ->
                store.named("missing").stream(
                    () -> Files.readAllLines(Path.of("no such file")).stream()))
        .isInstanceOf(NoSuchFileException.class);
    assertThatThrownBy(() -> store.named("null").stream(() -> null))
        .isInstanceOf(MemoException.class);
  }

  static final class Job {
    private static final int TEXT = 1_000;

    static Stream<Row> rows(int count) {
      return Stream.of(count)
          .flatMap(
              all ->
                  IntStream.range(0, all)
                      .mapToObj(
                          id -> new Row(id, String.valueOf((char) ('a' + id % 26)).repeat(TEXT))));
    }

    public static void main(String[] args) {
      int count = Integer.parseInt(args[1]);
      for (int run = 0; run < 2; run++) {
        try (MemoStore store = MemoStore.builder(Path.of(args[0])).threshold(Duration.ZERO).open();
            Stream<Row> rows = store.named("rows").stream(() -> rows(count))) {
          long sum =
              rows.mapToLong(
                      row -> row.text().charAt(TEXT - 1) == 'a' + row.id() % 26 ? row.id() : -1)
                  .sum();
          System.out.println(sum + " " + store.stats().writes() + " " + store.stats().diskHits());
        }
      }
    }
  }

  private void recordAndReplay(int kilobytes, String heap) throws IOException {
    ProcessBuilder job = ChildJvm.command(Job.class, directory(), kilobytes);
    job.command().add(1, heap);
    long sum = (long) kilobytes * (kilobytes - 1) / 2;
    assertThat(ChildJvm.run(job).succeeded().lines()).containsExactly(sum + " 1 0", sum + " 0 1");
    assertThat(Files.size(blob())).isGreaterThan(kilobytes * 1_000L);
  }

  @Test
  void aStreamLargerThanTheHeapIsRecordedAndReplayed() throws IOException {
    recordAndReplay(60_000, "-Xmx40m");
  }

  @Test
  @Tag("long")
  @Timeout(value = 20, unit = TimeUnit.MINUTES)
  void fiveGigabytesAreRecordedAndReplayedIn128Mebibytes() throws IOException {
    recordAndReplay(5_000_000, "-Xmx128m");
  }
}
