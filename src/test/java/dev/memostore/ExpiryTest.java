package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ExpiryTest extends StoreFixture {
  private static final Duration HOUR = Duration.ofHours(1);

  private Memo0<Integer> counter(UnaryOperator<Named> options) {
    return options.apply(store.named("counter")).function0(() -> runs.incrementAndGet());
  }

  private Memo0<Integer> hourly() {
    return counter(named -> named.ttl(HOUR));
  }

  @Test
  void theTtlHoldsInMemoryAndAcrossRuns() {
    assertThat(hourly().get()).isEqualTo(1);
    clock.advance(HOUR.minusMillis(2));
    reopen();
    assertThat(hourly().get()).isEqualTo(1);
    clock.advance(Duration.ofMillis(1));
    assertThat(hourly().explain()).hasToString("miss, expired: at 2030-01-01T01:00:00Z");
    assertThat(hourly().get()).isEqualTo(2);
  }

  @Test
  void aShorterTtlAppliesToStoredResults() {
    counter(named -> named).get();
    clock.advance(HOUR);
    assertThat(hourly().get()).isEqualTo(2);
  }

  @Test
  void aResultExpiresWithTheResultsThatItWasComputedFrom() {
    Supplier<Integer> outer =
        () -> {
          Memo0<Integer> inner = hourly();
          return store.named("outer").ttl(Duration.ofDays(1)).call(() -> 10 * inner.get());
        };
    hourly().get();
    clock.advance(Duration.ofMinutes(40));
    assertThat(outer.get()).isEqualTo(10);
    reopen();
    assertThat(outer.get()).isEqualTo(10);
    clock.advance(Duration.ofMinutes(20));
    assertThat(outer.get()).isEqualTo(20);
  }

  @Test
  void oneCallMayAskForAYoungerResult() {
    hourly().get();
    clock.advance(Duration.ofMinutes(10));
    assertThat(hourly().maxAge(Duration.ofMinutes(11)).get()).isEqualTo(1);
    assertThat(hourly().maxAge(Duration.ofMinutes(5)).get()).isEqualTo(2);
    assertThat(hourly().get()).isEqualTo(2);
  }

  @Test
  void aYoungerResultReplacesTheOlderEvenIfTooQuickToStore() {
    hourly().get();
    reopen(builder -> builder.threshold(HOUR));
    clock.advance(Duration.ofMinutes(10));
    assertThat(hourly().maxAge(Duration.ofMinutes(5)).get()).isEqualTo(2);
    reopen();
    assertThat(hourly().get()).isEqualTo(3);
  }

  @Test
  void anAgeLimitThatIsAddedLaterReachesStoredCallers() {
    Function<Memo0<Integer>, Integer> outer = inner -> store.named("outer").call(() -> inner.get());
    Function<Named, Integer> viaOptions =
        inner -> store.named("via").call(() -> inner.call(runs::incrementAndGet));
    assertThat(outer.apply(counter(named -> named))).isEqualTo(1);
    assertThat(viaOptions.apply(store.named("inner"))).isEqualTo(2);
    clock.advance(HOUR);
    assertThat(outer.apply(hourly())).isEqualTo(3);
    assertThat(viaOptions.apply(store.named("inner").ttl(HOUR))).isEqualTo(4);
    clock.advance(Duration.ofMinutes(1));
    assertThat(outer.apply(hourly())).isEqualTo(3);
    assertThat(outer.apply(hourly().maxAge(Duration.ofSeconds(1)))).isEqualTo(5);
  }

  @Test
  void aFallbackForACallThatFailedExpiresWithThatCall() {
    Memo0<Integer> flaky =
        store.named("flaky").ttl(HOUR).function0(() -> 1 / runs.getAndIncrement());
    Memo0<Integer> outer =
        store
            .named("outer")
            .function0(
                () -> {
                  try {
                    return flaky.get();
                  } catch (ArithmeticException e) {
                    return -1;
                  }
                });
    assertThat(List.of(outer.get(), outer.get())).containsOnly(-1);
    clock.advance(HOUR);
    assertThat(outer.get()).isEqualTo(1);
  }

  @Test
  void anEndlessTtlDoesNotOverflow() {
    Memo0<Integer> endless = counter(named -> named.ttl(Duration.ofSeconds(Long.MAX_VALUE)));
    assertThat(List.of(endless.get(), endless.get())).containsOnly(1);
  }

  @Test
  void usesAreCountedAcrossRuns() {
    List<Integer> results = new ArrayList<>();
    for (int i = 0; i < 7; i++) {
      Memo0<Integer> twice = counter(named -> named.maxUses(2));
      assertThat(twice.isStored()).as("asking uses nothing up").isEqualTo(i % 3 != 0);
      results.add(twice.get());
      if (i % 2 == 1) {
        reopen();
      }
    }
    assertThat(results).containsExactly(1, 1, 1, 2, 2, 2, 3);
  }

  @Test
  void usesAreCountedInMemory() {
    store = MemoStore.inMemory();
    Memo0<Integer> once = counter(named -> named.maxUses(1));
    assertThat(Stream.generate(once).limit(5)).containsExactly(1, 1, 2, 2, 3);
  }
}
