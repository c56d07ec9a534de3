package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** An object that implements a {@link Body} interface is as good as a lambda. */
class BodyClassTest extends StoreFixture {
  static final class Scale
      implements Body.Call<Integer, RuntimeException>, Body.Function1<Integer, Integer> {
    final AtomicInteger runs;
    final long madeAt = System.nanoTime();
    int factor;

    Scale(int factor, AtomicInteger runs) {
      this.factor = factor;
      this.runs = runs;
    }

    @Override
    public Integer call() {
      return apply(10);
    }

    @Override
    public Integer apply(Integer n) {
      runs.incrementAndGet();
      return factor * n;
    }
  }

  @Test
  void aNamedClassCountsByTheFieldsThatItReads() {
    for (int run = 0; run < 2; run++) {
      reopen();
      assertThat(store.call(new Scale(2, runs))).isEqualTo(20);
      assertThat(store.call(new Scale(3, runs))).isEqualTo(30);
      assertThat(store.named("scale").function(new Scale(3, runs)).apply(4)).isEqualTo(12);
    }
    assertThat(runs).hasValue(3);
    assertThat(events).map(MemoEvent::function).containsOnly("Scale.call", "scale");
  }

  @Test
  void anonymousClassesDifferByTheirCodeAndWhatTheyCapture() {
    for (int n : new int[] {3, 4, 3}) {
      reopen();
      assertThat(
              store.call(
                  new Body.Call<Integer, RuntimeException>() {
                    @Override
                    public Integer call() {
                      return ran(n + n);
                    }
                  }))
          .isEqualTo(n + n);
      assertThat(
              store.call(
                  new Body.Call<Integer, RuntimeException>() {
                    @Override
                    public Integer call() {
                      return ran(n * n);
                    }
                  }))
          .isEqualTo(n * n);
    }
    assertThat(runs).hasValue(4);
    assertThat(events)
        .map(MemoEvent::function)
        .containsOnly("BodyClassTest.anonymousClassesDifferByTheirCodeAndWhatTheyCapture");
  }

  record Later(int n) implements Body.Call<CompletableFuture<Integer>, RuntimeException> {
    @Override
    public CompletableFuture<Integer> call() {
      return CompletableFuture.completedFuture(n);
    }
  }

  @Test
  void aFuturesValueIsStored() {
    store.call(new Later(1)).join();
    reopen();
    assertThat(store.call(new Later(1)).join()).isOne();
    assertThat(store.stats().diskHits()).isOne();
  }

  static final class Both
      implements Body.Call<Integer, RuntimeException>, Body.Run<RuntimeException> {
    @Override
    public Integer call() {
      return 1;
    }

    @Override
    public void run() {}
  }

  @Test
  void aClassWithTwoBodiesOfOneShapeIsRefused() {
    assertThatThrownBy(() -> store.call(new Both()))
        .isInstanceOf(MemoException.class)
        .hasMessageContaining("such as job::call");
  }
}
