package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.Eventually;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.junit.jupiter.api.Test;

class AsyncTest extends StoreFixture {
  private final List<CompletableFuture<List<String>>> started = new ArrayList<>();

  private Memo1<String, CompletableFuture<List<String>>> fetch() {
    return store
        .named("fetch")
        .ignoreState()
        .function(
            name -> {
              started.add(new CompletableFuture<>());
              return started.get(started.size() - 1);
            });
  }

  private void complete(int index, String value) {
    started.get(index).complete(new ArrayList<>(List.of(value)));
  }

  @Test
  void concurrentCallersShareOneComputationAndGetCopies() {
    CompletableFuture<List<String>> first = fetch().apply("a");
    CompletableFuture<List<String>> second = fetch().apply("a");
    assertThat(store.stats().entries()).isZero();
    complete(0, "x");
    assertThat(first.join()).isEqualTo(second.join()).isNotSameAs(second.join());
    reopen();
    assertThat(fetch().apply("a")).isCompletedWithValue(List.of("x"));
    assertThat(started).hasSize(1);
  }

  @Test
  void theThresholdRunsToCompletion() {
    reopen(builder -> builder.threshold(Duration.ofMillis(20)));
    CompletableFuture<List<String>> future = fetch().apply("a");
    long returned = System.nanoTime();
    Eventually.holds(() -> System.nanoTime() - returned > 20_000_000);
    complete(0, "x");
    assertThat(future).isCompleted();
    assertThat(store.stats().writes()).isEqualTo(1);
  }

  @Test
  void aFailureReachesAllAndIsNotStored() {
    List<CompletableFuture<List<String>>> callers = List.of(fetch().apply("a"), fetch().apply("a"));
    IOException failure = new IOException("down");
    started.get(0).completeExceptionally(failure);
    callers.forEach(
        caller -> assertThat(caller.handle((value, thrown) -> thrown).join()).isSameAs(failure));
    assertThat(fetch().apply("a")).isNotDone();
    assertThat(started).hasSize(2);
  }

  @Test
  void oneCallersCancellationDoesNotHitTheOthers() {
    CompletableFuture<List<String>> first = fetch().apply("a");
    CompletableFuture<List<String>> second = fetch().apply("a");
    first.cancel(true);
    complete(0, "x");
    assertThat(second.join()).containsExactly("x");
    assertThat(fetch().isStored("a")).isTrue();
  }

  @Test
  void aCallerAfterAClearDoesNotJoinTheOlderComputation() {
    CompletableFuture<List<String>> before = fetch().apply("a");
    store.clear();
    CompletableFuture<List<String>> after = fetch().apply("a");
    complete(1, "new");
    complete(0, "old");
    assertThat(before).isCompletedWithValue(List.of("old"));
    assertThat(after).isCompletedWithValue(List.of("new"));
    assertThat(fetch().apply("a")).isCompletedWithValue(List.of("new"));
  }

  @Test
  void aBodyThatThrowsAtOnceLeavesNothingToWaitFor() {
    Memo0<CompletableFuture<Integer>> once =
        store
            .named("once")
            .function0(() -> CompletableFuture.completedFuture(1 / runs.getAndIncrement()));
    assertThatThrownBy(once::get).isInstanceOf(ArithmeticException.class);
    assertThat(once.get()).isCompletedWithValue(1);
  }

  @Test
  void oneCallersStageMayWaitForAnothersFuture() {
    CompletableFuture<List<String>> first = fetch().apply("a");
    CompletableFuture<List<String>> second = fetch().apply("a");
    List<CompletableFuture<List<String>>> stages =
        List.of(first.thenApply(own -> second.join()), second.thenApply(own -> first.join()));
    complete(0, "x");
    stages.forEach(stage -> assertThat(stage.join()).containsExactly("x"));
  }

  @Test
  void aRetryDoesNotJoinAComputationThatAllHaveGivenUp() {
    fetch().apply("a").cancel(true);
    CompletableFuture<List<String>> retry = fetch().apply("a");
    complete(1, "x");
    assertThat(retry).isCompletedWithValue(List.of("x"));
  }

  @Test
  void callersGetCopiesOfAResultThatIsNotKept() {
    CompletableFuture<List<String>> first = fetch().keepIf(result -> false).apply("a");
    CompletableFuture<List<String>> second = fetch().apply("a");
    complete(0, "x");
    assertThat(second.join()).isEqualTo(first.join()).isNotSameAs(first.join());
  }

  @Test
  void aChainedStageAndALazyFuturePassOnTheirExpiry() {
    Named hourly = store.named("hourly").ttl(Duration.ofHours(1));
    Memo1<String, CompletableFuture<List<String>>> first = fetch();
    Memo1<List<String>, CompletableFuture<Integer>> second =
        hourly.function(words -> CompletableFuture.completedFuture(words.size()));
    Memo0<CompletableFuture<Integer>> chained =
        store.named("chained").function0(() -> first.apply("a").thenCompose(second));
    LazyValue<CompletableFuture<List<String>>> lazy = hourly.lazy(() -> first.apply("b"));
    Memo0<CompletableFuture<Integer>> viaLazy =
        store.named("via lazy").function0(() -> lazy.get().thenApply(List::size));
    List<CompletableFuture<Integer>> results = List.of(chained.get(), viaLazy.get());
    complete(0, "x");
    complete(1, "y");

    assertThat(results).map(CompletableFuture::join).containsOnly(1);
    assertThat(List.of(chained.isStored(), viaLazy.isStored())).containsOnly(true);
    clock.advance(Duration.ofHours(1));
    assertThat(List.of(chained.isStored(), viaLazy.isStored())).containsOnly(false);
  }

  static class Service {
    @Memoize(ttl = "1h")
    CompletionStage<Long> now() {
      return CompletableFuture.supplyAsync(System::nanoTime);
    }
  }

  @Test
  void aCallerInheritsTheExpiryOfAnAnnotatedStage() {
    Service service = store.create(Service.class);
    Memo0<Long> outer =
        store.named("outer").function0(() -> service.now().toCompletableFuture().join());
    long first = outer.get();
    assertThat(service.now().toCompletableFuture()).isCompletedWithValue(first);
    clock.advance(Duration.ofHours(1));
    assertThat(outer.get()).isNotEqualTo(first);
  }
}
