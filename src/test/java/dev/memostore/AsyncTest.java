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
    assertThat(second).isCompletedWithValue(List.of("x"));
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
