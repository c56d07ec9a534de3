package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Refreshing, invalidating, conditions, listeners, lazy values and the audit. */
class ControlsTest extends StoreFixture {
  private Memo1<String, Integer> counter(MemoStore in) {
    return in.named("counter").function(key -> runs.incrementAndGet());
  }

  @Test
  void refreshReplacesBypassDoesNotAndInvalidateRemovesOne() {
    Memo1<String, Integer> counter = counter(store);
    assertThat(
            List.of(
                counter.apply("a"),
                counter.apply("b"),
                counter.refresh("a"),
                counter.bypass("a"),
                counter.apply("a")))
        .containsExactly(1, 2, 3, 4, 3);
    assertThat(List.of(counter.invalidate("b"), counter.invalidate("b")))
        .containsExactly(true, false);
    reopen();
    assertThat(counter(store).apply("a")).isEqualTo(3);
    assertThat(counter(store).isStored("b")).isFalse();
  }

  @Test
  void aRefreshTooQuickToStoreStillRemovesTheOldResult() {
    counter(store).apply("a");
    reopen(builder -> builder.threshold(Duration.ofHours(1)));
    assertThat(List.of(counter(store).refresh("a"), counter(store).apply("a"))).containsOnly(2);
    reopen();
    assertThat(counter(store).apply("a")).isEqualTo(3);
  }

  @Test
  void aRefreshThatFailsKeepsTheOldResult() {
    Memo0<Integer> once = store.named("once").function0(() -> 1 / (2 - runs.incrementAndGet()));
    once.get();
    assertThatThrownBy(once::refresh).isInstanceOf(ArithmeticException.class);
    assertThat(once.get()).isEqualTo(1);
  }

  @Test
  void explainingLeavesNoMark() {
    counter(store).apply("a");
    reopen();
    events.clear();
    assertThat(counter(store).explain("a").toString())
        .startsWith("hit, on disk: computed at 2030-01-01T00:00:00Z in ");
    assertThat(counter(store).explain("a").reason()).isEqualTo(Reason.ON_DISK);
    assertThat(counter(store).explain("b")).hasToString("miss, new arguments");
    assertThat(events).isEmpty();
    assertThat(runs).hasValue(1);
  }

  @Test
  void conditionsChooseCallsAndResults() {
    Memo1<String, Integer> counter =
        counter(store).when(key -> !key.isEmpty()).keepIf(count -> count > 3);
    assertThat(Stream.of("", "", "a", "a", "a").map(counter)).containsExactly(1, 2, 3, 4, 4);
    assertThat(counter.when(key -> false).invalidate("a")).isTrue();
  }

  @Test
  void aKeepIfThatThrowsCostsNoResult() {
    assertThat(counter(store).keepIf(count -> 1 / (count - 1) > 0).apply("a")).isEqualTo(1);
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .startsWith("The keepIf condition of counter threw");
  }

  @Test
  void theListenerAndTheDebugLogSeeEachStep() {
    counter(store).apply("a");
    counter(store).apply("a");
    counter(store).keepIf(count -> false).apply("b");
    List<String> steps =
        List.of(
            "counter: miss, new arguments",
            "counter: stored, on disk",
            "counter: hit, in memory",
            "counter: miss, new arguments",
            "counter: skipped, rejected");
    assertThat(events).map(MemoEvent::toString).isEqualTo(steps);
    assertThat(log.at(Level.FINE)).containsSubsequence(steps);
  }

  @Test
  void aThrowingListenerHarmsNothing() {
    reopen(
        builder ->
            builder.listener(
                event -> {
                  throw new AssertionError("broken");
                }));
    assertThat(List.of(counter(store).apply("a"), counter(store).apply("a"))).containsOnly(1);
    assertThat(log.warnings()).hasSize(1);
  }

  @Test
  void aReadOnlyStoreReadsAndWritesNothing() throws IOException {
    counter(store).apply("a");
    store.close();
    long size = sizeOf(directory());
    reopen(MemoStore.Builder::readOnly);
    assertThat(Stream.of("a", "b", "b").map(counter(store))).containsExactly(1, 2, 2);
    assertThat(List.of(counter(store).refresh("a"), counter(store).apply("a"))).containsOnly(3);
    assertThatThrownBy(store::clear)
        .hasMessage("Cannot clear the store: the store is read-only. Open it without readOnly().");
    store.close();
    assertThat(sizeOf(directory())).isEqualTo(size);
  }

  private void reopenIn(String mode) {
    System.setProperty("memostore.mode", mode);
    try {
      reopen();
    } finally {
      System.clearProperty("memostore.mode");
    }
  }

  @Test
  void aPropertySwitchesAWholeRun() {
    counter(store).apply("a");
    reopenIn("off");
    assertThat(Stream.of("a", "a").map(counter(store))).containsExactly(2, 3);
    store.clear();
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .startsWith("This run is in off mode, so its request to clear the store");
    reopenIn("Read-Only");
    assertThat(counter(store).apply("a")).isEqualTo(1);
    store.clear();
    assertThat(counter(store).apply("a")).as("cleared for this run").isEqualTo(4);
    reopenIn("on");
    assertThat(counter(store).apply("a")).isEqualTo(1);
    reopenIn("refresh");
    assertThat(Stream.of("a", "a").map(counter(store))).as("each key once").containsOnly(5);
    reopen();
    assertThat(counter(store).apply("a")).isEqualTo(5);
    assertThatThrownBy(() -> reopenIn("of"))
        .hasMessage("memostore.mode is \"of\". Set it to on, off, refresh or read-only.");
  }

  @Test
  void aLazyValueIsOneInstanceUntilReset() {
    LazyValue<List<Integer>> lazy =
        store.lazy(() -> new ArrayList<>(List.of(runs.incrementAndGet())));
    assertThat(runs).hasValue(0);
    List<List<Integer>> values =
        IntStream.range(0, 50).parallel().mapToObj(i -> lazy.get()).toList();
    assertThat(values)
        .allSatisfy(value -> assertThat(value).isSameAs(values.get(0)).containsExactly(1));
    lazy.reset();
    assertThat(lazy.get()).containsExactly(2);
    store.clear();
    assertThat(lazy.get()).containsExactly(3);
    store.close();
    assertThat(lazy.get()).containsExactly(3);
  }

  @Test
  void aLazyValueIsStoredAndExpires() {
    Supplier<LazyValue<Integer>> lazy =
        () -> store.named("lazy").ttl(Duration.ofHours(1)).lazy(() -> runs.incrementAndGet());
    lazy.get().get();
    reopen();
    LazyValue<Integer> later = lazy.get();
    assertThat(later.get()).isEqualTo(1);
    clock.advance(Duration.ofHours(1));
    assertThat(later.get()).isEqualTo(2);
  }

  @Test
  void whatIsComputedFromAnOutdatedLazyValueIsNotStored() {
    int[] state = {1};
    LazyValue<Integer> lazy = store.lazy(() -> state[0]);
    lazy.get();
    state[0] = 2;
    Memo0<Integer> outer = store.named("outer").function0(() -> lazy.get());
    assertThat(outer.get()).isEqualTo(1);
    lazy.reset();
    assertThat(outer.get()).isEqualTo(2);
  }

  @Test
  void theAuditExposesAnImpureFunctionAndKeepsTheNewResult() {
    counter(store).apply("a");
    reopen(builder -> builder.audit(1));
    assertThat(counter(store).apply("a")).isEqualTo(2);
    assertThat(store.stats().mismatches()).isEqualTo(1);
    assertThat(reasons(MemoEvent.Kind.MISMATCH)).hasSize(1);
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .startsWith("The audit of counter failed: computing it again gave another result");
    reopen(builder -> builder);
    assertThat(counter(store).apply("a")).isEqualTo(2);
  }

  static final class WithoutEquals {
    final Set<String> words = new HashSet<>(List.of("a", "b"));
    final double[] numbers = {Double.NaN};
  }

  @Test
  void theAuditConfirmsAPureFunctionWithoutEquals() {
    reopen(builder -> builder.audit(1));
    Memo0<WithoutEquals> pure = store.named("pure").function0(() -> ran(new WithoutEquals()));
    pure.get();
    pure.get();
    assertThat(runs).hasValue(2);
    assertThat(List.of(store.stats().mismatches(), store.stats().writes())).containsExactly(0L, 1L);
  }

  @Test
  void theAuditTakesItsShareAndKeepsARecursionLinear() {
    store = MemoStore.inMemoryBuilder().audit(0.25).open();
    Memo0<Integer> one = store.named("one").function0(() -> ran(1));
    IntStream.range(0, 4000).forEach(i -> one.get());
    assertThat(runs.get()).isBetween(750, 1250);

    Memo1<Integer, Long> fib =
        MemoStore.inMemoryBuilder()
            .audit(1)
            .open()
            .named("fib")
            .recursive((self, n) -> n < 2 ? n : self.apply(n - 1) + self.apply(n - 2));
    fib.apply(80);
    assertThat(fib.stats().misses()).isBetween(81L, 162L);
  }

  @Test
  void aConditionThatIsAddedLaterRejectsWhatWasKeptBefore() {
    assertThat(counter(store).apply("in memory")).isEqualTo(1);
    assertThat(counter(store).keepIf(count -> count > 1).apply("in memory")).isEqualTo(2);
    assertThat(counter(store).apply("on disk")).isEqualTo(3);
    reopen();
    Memo1<String, Integer> choosy = counter(store).keepIf(count -> count != 3);
    assertThat(choosy.explain("on disk").reason()).isEqualTo(Reason.REJECTED);
    assertThat(choosy.apply("on disk")).isEqualTo(4);
    assertThat(choosy.apply("in memory")).isEqualTo(2);
    assertThat(counter(store).apply("on disk")).isEqualTo(4);
  }

  @Test
  void keysThatAreGivenInTurnAllCount() {
    assertThat(
            Stream.of(1, 2, 3).map(n -> store.named("square").key(n).key("eu").call(() -> n * n)))
        .containsExactly(1, 4, 9);
  }
}
