package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ThresholdTest extends StoreFixture {
  private static final Duration NEVER_REACHED = Duration.ofHours(1);

  private static long workFor(long millis) {
    long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
    while (System.nanoTime() < end) {
      Thread.onSpinWait();
    }
    return millis;
  }

  @Test
  void theDefaultStoresWhatTakesLongerThan100Milliseconds() {
    store = open(MemoStore.builder(directory()).listener(events::add));
    Memo1<Integer, Long> work = store.named("work").function(millis -> workFor(millis));
    List.of(0, 101).forEach(work::apply);

    // A loaded machine may stretch the quick one too, so each is judged by its measured time.
    for (MemoEvent event : events) {
      if (event.kind() != MemoEvent.Kind.MISS) {
        assertThat(event.kind() == MemoEvent.Kind.STORED)
            .isEqualTo(event.computeTime().compareTo(Duration.ofMillis(100)) > 0);
      }
    }
    assertThat(work.stats().writes()).isPositive();
  }

  @Test
  void aQuickResultIsCountedAndKeptOnlyInMemory() {
    reopen(builder -> builder.threshold(NEVER_REACHED));
    Supplier<Memo1<Integer, Long>> work =
        () -> store.named("work").function(millis -> ran(workFor(millis)));
    List.of(2, 3, 2).forEach(work.get()::apply);

    MemoStats stats = store.stats();
    assertThat(List.of(stats.tooQuick(), stats.writes(), stats.entries(), stats.memoryHits()))
        .containsExactly(2L, 0L, 0L, 1L);
    assertThat(stats.tooQuickTime()).isGreaterThanOrEqualTo(Duration.ofMillis(5));
    assertThat(work.get().explain(2).detail()).endsWith("too quick for the disk");
    reopen();
    assertThat(work.get().explain(2).reason()).isEqualTo(Reason.TOO_QUICK);
    assertThat(work.get().explain(4).reason()).isEqualTo(Reason.NEW_ARGUMENTS);
  }

  static class Annotated {
    @Memoize(threshold = "1h")
    int never() {
      return 1;
    }
  }

  @Test
  void aFunctionsThresholdOverridesTheStores() {
    store.named("never").threshold(NEVER_REACHED).call(() -> 1);
    store.create(Annotated.class).never();
    assertThat(store.stats().tooQuick()).isEqualTo(2);
    reopen(builder -> builder.threshold(NEVER_REACHED));
    store.named("always").threshold(Duration.ZERO).call(() -> 1);
    assertThat(store.stats().writes()).isEqualTo(1);
  }

  @Test
  void aHitSavesTheTimeThatItsResultTook() {
    Memo0<Long> work = store.named("work").function0(() -> workFor(5));
    work.get();
    work.get();
    work.get();
    Duration took = events.get(1).computeTime();
    assertThat(work.stats().timeSaved())
        .isBetween(took.multipliedBy(2).minusNanos(2_000), took.multipliedBy(2));
    assertThat(work.stats().toString())
        .matches(
            "hits 2 \\(2 memory, 0 disk\\), misses 1, writes 1, saved .*, entries 1 \\(\\d+ B\\)");
  }
}
