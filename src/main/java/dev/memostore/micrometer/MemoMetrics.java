package dev.memostore.micrometer;

import dev.memostore.MemoStats;
import dev.memostore.MemoStore;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.cache.CacheMeterBinder;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * Binders for Micrometer's conventional cache meters: {@code cache.gets} by result, {@code
 * cache.puts}, {@code cache.evictions} and {@code cache.size}; and for {@code cache.bytes}, {@code
 * cache.faults} and {@code cache.time.saved}. The meters do not keep the store alive.
 */
public final class MemoMetrics {
  private MemoMetrics() {}

  /**
   * Makes a binder for all of a store's functions together.
   *
   * @param store the store
   * @param name the value of the {@code cache} tag
   * @param tags further tags
   * @return the binder
   */
  public static MeterBinder forStore(MemoStore store, String name, Tag... tags) {
    return new Binder(store, name, List.of(tags), MemoStore::stats);
  }

  /**
   * Makes a binder for the functions, or the Spring cache, of one name.
   *
   * @param store the store
   * @param function the name, which is also the value of the {@code cache} tag
   * @param tags further tags
   * @return the binder
   */
  public static MeterBinder forFunction(MemoStore store, String function, Tag... tags) {
    return new Binder(store, function, List.of(tags), open -> open.stats(function));
  }

  private static final class Binder extends CacheMeterBinder<MemoStore> {
    private final Function<MemoStore, MemoStats> stats;

    Binder(MemoStore store, String name, List<Tag> tags, Function<MemoStore, MemoStats> stats) {
      super(store, name, tags);
      this.stats = stats;
    }

    private long read(ToLongFunction<MemoStats> counter) {
      MemoStore store = getCache();
      return store == null ? 0 : counter.applyAsLong(stats.apply(store));
    }

    @Override
    protected Long size() {
      return read(MemoStats::entries);
    }

    @Override
    protected long hitCount() {
      return read(MemoStats::hits);
    }

    @Override
    protected Long missCount() {
      return read(MemoStats::misses);
    }

    @Override
    protected Long evictionCount() {
      return read(MemoStats::evictions);
    }

    @Override
    protected long putCount() {
      return read(MemoStats::writes);
    }

    @Override
    protected void bindImplementationSpecificMetrics(MeterRegistry registry) {
      MemoStore store = getCache();
      if (store == null) {
        return;
      }
      Gauge.builder("cache.bytes", store, open -> stats.apply(open).bytes())
          .description("The size of the stored results")
          .baseUnit("bytes")
          .tags(getTagsWithCacheName())
          .register(registry);
      FunctionCounter.builder("cache.faults", store, open -> stats.apply(open).faults())
          .description("Troubles that calls worked around")
          .tags(getTagsWithCacheName())
          .register(registry);
      // A costly hit lowers the time saved, and a counter must never fall.
      AtomicLong mostSaved = new AtomicLong();
      FunctionCounter.builder(
              "cache.time.saved",
              store,
              open ->
                  mostSaved.accumulateAndGet(stats.apply(open).timeSaved().toMillis(), Math::max)
                      / 1e3)
          .description("What the hits once took to compute, less what they cost")
          .baseUnit("seconds")
          .tags(getTagsWithCacheName())
          .register(registry);
    }
  }
}
