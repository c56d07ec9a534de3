package dev.memostore.micrometer;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.MemoStore;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class MemoMetricsTest {
  @Test
  void theConventionalMetersFollowTheStore() {
    try (MemoStore store = MemoStore.inMemory()) {
      MeterRegistry registry = new SimpleMeterRegistry();
      MemoMetrics.forStore(store, "all").bindTo(registry);
      MemoMetrics.forFunction(store, "square").bindTo(registry);
      Stream.of(1, 1, 1, 1, 2).forEach(store.named("square").function((Integer n) -> n * n)::apply);
      store.call(() -> 1);

      assertThat(
              registry
                  .get("cache.gets")
                  .tags("cache", "square", "result", "hit")
                  .functionCounter()
                  .count())
          .isEqualTo(3);
      assertThat(
              registry
                  .get("cache.gets")
                  .tags("cache", "square", "result", "miss")
                  .functionCounter()
                  .count())
          .isEqualTo(2);
      assertThat(registry.get("cache.puts").tags("cache", "all").functionCounter().count())
          .isEqualTo(3);
      assertThat(registry.get("cache.evictions").tags("cache", "all").functionCounter().count())
          .isZero();
      assertThat(registry.get("cache.size").tags("cache", "square").gauge().value()).isEqualTo(2);
      assertThat(registry.get("cache.bytes").tags("cache", "all").gauge().value())
          .isEqualTo((double) store.stats().bytes());
    }
  }
}
