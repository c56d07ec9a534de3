package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Eventually;
import dev.memostore.testing.Noise;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class MemoryTierTest extends StoreFixture {
  static class Depth {
    @Memoize
    int of(int n) {
      return n == 0 ? 0 : 1 + of(n - 1);
    }

    /** In a JVM of its own, where the frames are the interpreter's and the stack is the default. */
    public static void main(String[] args) throws InterruptedException {
      Thread thread =
          new Thread(
              () -> {
                try (MemoStore store = MemoStore.open(Path.of(args[0]))) {
                  Memo1<Integer, Integer> depth =
                      store
                          .named("depth")
                          .recursive((self, n) -> n == 0 ? 0 : 1 + self.apply(n - 1));
                  System.out.println(
                      depth.apply(1000)
                          + " "
                          + viaCall(store, 1000)
                          + " "
                          + store.create(Depth.class).of(1000));
                }
              });
      thread.start();
      thread.join();
    }

    static int viaCall(MemoStore store, int n) {
      return store.call(() -> n == 0 ? 0 : 1 + viaCall(store, n - 1));
    }
  }

  @Test
  void recursionGoesAThousandLevelsDeepOnTheDefaultStack() {
    ChildJvm.Exit exit = ChildJvm.run(Depth.class, directory());
    assertThat(exit.err()).isEmpty();
    assertThat(exit.lines()).containsExactly("1000 1000 1000");
  }

  @Test
  void aStackOverflowLeavesNoKeyClaimed() {
    Memo1<Integer, Integer> endless =
        store.named("endless").recursive((self, n) -> 1 + self.apply(n + 1));
    for (int start = 0; start < 5; start++) {
      int from = start;
      assertThatThrownBy(() -> endless.apply(from)).isInstanceOf(StackOverflowError.class);
    }
    assertThat(log.at(Level.INFO)).as("waits").isEmpty();
  }

  @Test
  void editDistanceByRecursionComputesEachStateOnce() {
    reopen(builder -> builder.threshold(Duration.ofHours(1)));
    Memo2<String, String, Integer> distance =
        store
            .named("distance")
            .recursive2(
                (self, a, b) -> {
                  if (a.isEmpty() || b.isEmpty()) {
                    return a.length() + b.length();
                  }
                  int replace =
                      self.apply(a.substring(1), b.substring(1))
                          + (a.charAt(0) == b.charAt(0) ? 0 : 1);
                  return Math.min(
                      replace,
                      1 + Math.min(self.apply(a.substring(1), b), self.apply(a, b.substring(1))));
                });
    assertThat(distance.apply("kitten".repeat(5), "sitting".repeat(5))).isEqualTo(15);
    assertThat(distance.stats().misses()).isEqualTo(31 * 36);
  }

  @Test
  void anImmutableResultIsSharedAndAMutableOneCopied() {
    store = MemoStore.inMemory();
    Memo0<List<String>> immutable = store.named("immutable").function0(() -> List.of("a"));
    Memo0<List<int[]>> shallow = store.named("shallow").function0(() -> List.of(new int[1]));
    assertThat(immutable.get()).isSameAs(immutable.get());
    shallow.get().get(0)[0] = 9;
    assertThat(shallow.get().get(0)).containsExactly(0);
    assertThat(List.of(store.stats().hits(), store.stats().writes(), store.stats().entries()))
        .containsOnly(2L);
  }

  private Memo0<StringBuilder> shared(Sharing sharing) {
    return store.named("shared").sharing(sharing).function0(() -> ran(new StringBuilder("a")));
  }

  @ParameterizedTest
  @EnumSource(names = {"STRONG", "SOFT", "WEAK"})
  void sharingGivesOneInstanceAndLeavesTheDiskAsComputed(Sharing sharing) {
    StringBuilder first = shared(sharing).get().append("b");
    assertThat(shared(sharing).get()).isSameAs(first);
    assertThat(shared(Sharing.COPY).get()).hasToString("a");
    reopen();
    assertThat(shared(sharing).get()).isSameAs(shared(sharing).get()).hasToString("a");
    assertThat(runs).hasValue(1);
  }

  @Test
  void aWeaklySharedResultCanBeCollected() {
    store = MemoStore.inMemory();
    WeakReference<StringBuilder> first = new WeakReference<>(shared(Sharing.WEAK).get());
    Eventually.holds(
        () -> {
          System.gc();
          return first.get() == null;
        });
    assertThat(shared(Sharing.WEAK).get()).hasToString("a");
    assertThat(runs).hasValue(2);
  }

  @Test
  void whatCannotBeSerializedCanStillBeShared() {
    store = MemoStore.inMemory();
    Memo0<Thread> thread =
        store.named("thread").sharing(Sharing.STRONG).function0(() -> new Thread("idle"));
    assertThat(thread.get()).isSameAs(thread.get());
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void maxEntriesBoundsOneFunction() {
    store = MemoStore.inMemory();
    Memo1<Integer, Integer> bounded = store.named("bounded").maxEntries(10).function(n -> n);
    Memo1<Integer, Integer> free = store.named("free").function(n -> n);
    IntStream.range(0, 100).forEach(n -> bounded.apply(free.apply(n)));
    assertThat(
            List.of(bounded.stats().entries(), bounded.stats().evictions(), free.stats().entries()))
        .containsExactly(10L, 90L, 100L);
  }

  @Test
  void theTierIsBoundedByBytes() {
    store = MemoStore.inMemoryBuilder().maxMemoryBytes(100_000).open();
    Memo1<Integer, byte[]> bytes = store.named("bytes").function(Noise::noise);
    IntStream.range(0, 100).forEach(n -> bytes.apply(10_000 + n));
    assertThat(store.stats().bytes()).isBetween(50_000L, 100_000L);
    assertThat(bytes.apply(200_000)).hasSize(200_000);
    assertThat(store.stats().skips()).isEqualTo(Map.of(Reason.TOO_LARGE, 1L));
  }

  @Test
  void zeroBytesTurnTheTierOff() {
    reopen(builder -> builder.maxMemoryBytes(0));
    IntStream.range(0, 3).forEach(i -> store.call(() -> 1));
    assertThat(reasons(MemoEvent.Kind.HIT)).containsExactly(Reason.ON_DISK, Reason.ON_DISK);
  }

  @Test
  void everyHitOfEveryThreadIsCounted() {
    Memo1<Integer, Integer> same = store.named("same").function(n -> n);
    same.apply(1);
    Memo1<Integer, Integer> many =
        store
            .named("many")
            .ignoreState()
            .function(thread -> IntStream.range(0, 1000).map(i -> same.apply(1)).sum());
    assertThat(many.applyAll(IntStream.range(0, 20).boxed().toList(), 20)).containsOnly(1000);
    assertThat(same.stats().memoryHits()).isEqualTo(20_000);
  }

  @Test
  void keysOfEveryShortLengthAreToldApartInMemoryAndFoundOnDisk() {
    List<String> texts =
        IntStream.range(0, 24)
            .boxed()
            .flatMap(n -> Stream.of("\0".repeat(n), "\0".repeat(n) + "a", "a" + "\0".repeat(n + 1)))
            .toList();
    for (int run = 0; run < 2; run++) {
      Memo1<String, String> echo = store.named("echo").function(text -> ran(text));
      assertThat(texts.stream().map(echo)).isEqualTo(texts);
      assertThat(texts.stream().map(echo)).isEqualTo(texts);
      reopen();
    }
    assertThat(runs).hasValue(texts.size());
  }
}
