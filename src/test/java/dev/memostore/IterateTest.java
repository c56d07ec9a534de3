package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class IterateTest extends StoreFixture {
  private static final long[] SEED = {1};

  /** Counters are left out of keys. */
  private final AtomicInteger failAt = new AtomicInteger(-1);

  private static long[] mix(long[] state, int i) {
    state[0] = state[0] * 31 + i;
    return state;
  }

  private static long expected(int steps) {
    long[] state = SEED.clone();
    for (int i = 0; i < steps; i++) {
      mix(state, i);
    }
    return state[0];
  }

  private long loop(int steps) throws IOException {
    return store.named("loop")
        .iterate(
            SEED,
            steps,
            (state, i) -> {
              ran(mix(state, i));
              if (i == failAt.get()) {
                throw new IOException("step " + i);
              }
              return state;
            })[0];
  }

  @Test
  void aFinishedLoopHitsAndLeavesItsSeedAlone() throws IOException {
    assertThat(loop(20)).isEqualTo(expected(20));
    reopen();
    assertThat(loop(20)).isEqualTo(expected(20));
    assertThat(runs).hasValue(20);
    assertThat(SEED).containsExactly(1);
    assertThat(reasons(MemoEvent.Kind.HIT)).containsExactly(Reason.ON_DISK);
    assertThat(reasons(MemoEvent.Kind.MISS)).hasSize(1);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void moreStepsContinueFromTheStoredOnesAndReplaceThem() throws IOException {
    for (int steps = 10; steps <= 50; steps += 10) {
      assertThat(loop(steps)).isEqualTo(expected(steps));
      reopen();
    }
    assertThat(runs).hasValue(50);
    assertThat(store.stats().entries()).isEqualTo(1);
  }

  @Test
  void fewerStepsAreKeptBesideTheFurthestState() throws IOException {
    loop(30);
    assertThat(loop(10)).isEqualTo(expected(10));
    reopen();
    assertThat(List.of(loop(10), loop(30))).containsExactly(expected(10), expected(30));
    assertThat(runs).hasValue(40);
    assertThat(loop(0)).isEqualTo(SEED[0]);
  }

  @Test
  void aStateThatAFailedStepHalfChangedIsNeverUsed() throws IOException {
    failAt.set(5);
    assertThatThrownBy(() -> loop(10)).isInstanceOf(IOException.class).hasMessage("step 5");
    failAt.set(-1);
    runs.set(0);
    reopen();
    assertThat(loop(10)).isEqualTo(expected(10));
    assertThat(runs.get()).isBetween(5, 9);
  }

  @Test
  void aLargeStateTakesThePlaceOfASmallOneInEveryTier() {
    Body.Step<byte[], RuntimeException> grow = (state, i) -> ran(new byte[i * 600_000]);
    for (int steps : new int[] {1, 4, 4, 5}) {
      assertThat(store.named("grow").iterate(new byte[0], steps, grow))
          .hasSize((steps - 1) * 600_000);
    }
    assertThat(runs).hasValue(5);
    assertThat(store.stats().entries()).isEqualTo(1);
  }

  @Test
  void cheapStepsAreNotEachSaved() {
    assertThat(store.named("count").iterate(0L, 100_000, (sum, i) -> sum + 1)).isEqualTo(100_000);
    assertThat(store.stats().writes()).isBetween(2L, 1_000L);
  }

  @Test
  void aQuickLoopStaysInMemoryAndNeverSharesItsState() {
    Named quick = store.named("quick").threshold(Duration.ofHours(1)).sharing(Sharing.STRONG);
    Body.Step<long[], RuntimeException> step = (state, i) -> ran(mix(state, i));
    quick.iterate(SEED, 5, step)[0] = -1;
    assertThat(quick.iterate(SEED, 8, step)).containsExactly(expected(8));
    assertThat(runs).hasValue(8);
    assertThat(store.stats().entries()).isZero();
  }

  @Test
  void aFileThatAnEarlierRunReadStaysInTheRecord() throws IOException {
    String name = write("start.txt", "a").toString();
    Body.Step<String, IOException> step =
        (text, i) -> ran(i == 0 ? Files.readString(Path.of(name)) : text + i);
    store.named("text").iterate("", 2, step);
    reopen();
    assertThat(store.named("text").iterate("", 4, step)).isEqualTo("a123");
    write("start.txt", "b");
    assertThat(store.named("text").iterate("", 5, step)).isEqualTo("b1234");
    assertThat(runs).hasValue(9);
    assertThat(store.stats().entries()).isEqualTo(1);
  }

  @Test
  void aFileThatTheSeedNamesIsInTheRecord() throws IOException {
    String name = write("seed.txt", "a").toString();
    Body.Step<String, IOException> step = (file, i) -> Files.readString(Path.of(file));
    store.named("named").iterate(name, 1, step);
    write("seed.txt", "b");
    assertThat(store.named("named").iterate(name, 1, step)).isEqualTo("b");
  }

  @Test
  void aCallerInheritsWhatEveryPartOfTheLoopUsed() throws IOException {
    String name = write("inner.txt", "a").toString();
    Named inner = store.named("inner");
    Memo0<String> outer =
        store
            .named("outer")
            .function0(
                () ->
                    inner.iterate(
                        "",
                        3,
                        (text, i) -> {
                          if (i > 0) {
                            return text;
                          }
                          MemoStore.dependsOn(Path.of(name));
                          return Files.readString(Path.of(name));
                        }));
    outer.get();
    write("inner.txt", "b");
    assertThat(outer.get()).isEqualTo("b");
  }

  @Test
  void continuingDoesNotRenewTheTtl() {
    Named aging = store.named("aging").ttl(Duration.ofMinutes(10));
    Body.Step<Integer, RuntimeException> step = (sum, i) -> ran(sum + 1);
    aging.iterate(0, 2, step);
    clock.advance(Duration.ofMinutes(6));
    aging.iterate(0, 3, step);
    clock.advance(Duration.ofMinutes(6));
    aging.iterate(0, 3, step);
    assertThat(runs).hasValue(6);
  }

  @Test
  void aLoopThatWasClearedOnItsWayStoresNothingMore() {
    MemoStore own = store;
    own.named("cleared")
        .ignoreState()
        .iterate(
            0,
            5,
            (sum, i) -> {
              if (i == 2) {
                own.clear();
              }
              return sum + 1;
            });
    assertThat(store.stats().entries()).isZero();
  }

  @Test
  void anAuditRunsTheWholeLoopAndCompares() throws IOException {
    loop(4);
    reopen(builder -> builder.audit(1));
    assertThat(loop(4)).isEqualTo(expected(4));
    assertThat(runs).hasValue(8);
    assertThat(reasons(MemoEvent.Kind.MISMATCH)).isEmpty();
  }

  @Test
  void negativeStepsAreRefused() {
    assertThatThrownBy(() -> loop(-1))
        .isInstanceOf(MemoException.class)
        .hasMessage(
            "Cannot iterate loop: the number of steps is negative (-1). Give zero or more.");
  }

  static final class Job {
    static final AtomicInteger STEPS = new AtomicInteger();
    static final AtomicInteger WAIT_AT = new AtomicInteger();

    static long[] step(long[] state, int i) throws InterruptedException {
      STEPS.incrementAndGet();
      if (i == WAIT_AT.get()) {
        System.out.println("waiting");
        new CountDownLatch(1).await();
      }
      return mix(state, i);
    }

    static long run(MemoStore store, int waitAt) throws InterruptedException {
      WAIT_AT.set(waitAt);
      return store.named("job").iterate(new long[] {1}, 10, Job::step)[0];
    }

    public static void main(String[] args) throws InterruptedException {
      run(MemoStore.builder(Path.of(args[0])).threshold(Duration.ZERO).open(), 6);
    }
  }

  @Test
  void aKilledLoopResumesFromItsLastState() throws InterruptedException {
    try (ChildJvm child = ChildJvm.start(Job.class, directory())) {
      assertThat(child.readLine()).isEqualTo("waiting");
      child.kill();
    }
    assertThat(Job.run(store, -1)).isEqualTo(expected(10));
    assertThat(Job.STEPS.get()).isBetween(4, 9);
  }
}
