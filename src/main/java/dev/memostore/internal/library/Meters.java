package dev.memostore.internal.library;

import java.util.Set;

/** The libraries of caches, metrics, timers and progress bars. */
final class Meters implements Library {
  /** In pieces, or the build would rewrite it to name this library's own copy. */
  private static final String CAFFEINE = String.join(".", "com", "github.benmanes.caffeine.cache.");

  @Override
  public Set<String> bookkeeping() {
    return Set.of(
        "com.codahale.metrics.Metric",
        CAFFEINE + "AsyncCache",
        CAFFEINE + "Cache",
        "io.micrometer.core.instrument.Meter",
        "io.micrometer.core.instrument.MeterRegistry",
        "javax.cache.Cache",
        "me.tongfei.progressbar.ProgressBar",
        "org.apache.commons.lang3.time.StopWatch",
        "org.ehcache.Cache",
        "org.springframework.util.StopWatch");
  }
}
