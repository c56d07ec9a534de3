package dev.memostore.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.Memo0;
import dev.memostore.MemoStore;
import dev.memostore.testing.LogCapture;
import dev.memostore.testing.RedisServer;
import dev.memostore.testing.TestClock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;

/** The contract of Spring's {@code Cache}. */
class MemoCacheTest {
  @TempDir Path temp;
  private final TestClock clock = new TestClock();
  private MemoStore store;
  private Cache cache;

  @BeforeEach
  void open() {
    store = MemoStore.builder(temp).threshold(Duration.ofHours(1)).clock(clock).open();
    cache =
        new MemoCacheManager(name -> store.named(name).ttl(Duration.ofDays(1))).getCache("books");
  }

  @AfterEach
  void close() {
    store.close();
  }

  @Test
  void putReplacesAndNullIsAValue() {
    assertThat(cache.get("a")).isNull();
    assertThat(cache.retrieve("a")).isNull();
    cache.put("a", "first");
    cache.put("a", null);
    assertThat(cache.get("a").get()).isNull();
    assertThat(((Cache.ValueWrapper) cache.retrieve("a").join()).get()).isNull();
    cache.put("a", "text");
    assertThat(cache.get("a", String.class)).isEqualTo("text");
    assertThatThrownBy(() -> cache.get("a", Integer.class))
        .isInstanceOf(IllegalStateException.class);
    clock.advance(Duration.ofDays(1));
    assertThat(cache.get("a")).isNull();
  }

  @Test
  void putIfAbsentLetsExactlyOneIn() {
    assertThat(IntStream.range(0, 20).parallel().filter(n -> cache.putIfAbsent("a", n) == null))
        .hasSize(1);
    assertThat(cache.putIfAbsent("a", -1).get()).isEqualTo(cache.get("a").get()).isNotEqualTo(-1);
  }

  @Test
  void removalsSayWhetherThereWasSomething() {
    assertThat(cache.get("a", () -> 1)).isEqualTo(1);
    cache.get("b", () -> 2);
    assertThat(
            List.of(
                cache.evictIfPresent("a"),
                cache.evictIfPresent("a"),
                cache.invalidate(),
                cache.invalidate()))
        .containsExactly(true, false, true, false);
  }

  @Test
  void aLoadersFailureIsWrappedAndNotKept() {
    IOException failure = new IOException("down");
    Callable<String> failing =
        () -> {
          throw failure;
        };
    assertThatThrownBy(() -> cache.get("a", failing))
        .isInstanceOf(Cache.ValueRetrievalException.class)
        .cause()
        .isSameAs(failure);
    assertThat(cache.retrieve("a", () -> CompletableFuture.failedFuture(failure)))
        .isCompletedExceptionally();
    assertThat(cache.retrieve("a", () -> CompletableFuture.completedFuture("x")))
        .isCompletedWithValue("x");
    assertThat(cache.get("a", failing)).isEqualTo("x");
  }

  @Test
  void theThresholdAppliesFromAMissToItsPutAndNotToALonePut() {
    cache.get("after a miss");
    cache.put("after a miss", 1);
    cache.get("loaded", () -> 2);
    cache.put("alone", 3);
    assertThat(store.stats("books").tooQuick()).isEqualTo(2);
    close();
    open();
    assertThat(
            Stream.of("after a miss", "loaded", "alone").map(key -> cache.get(key, Integer.class)))
        .containsExactly(null, null, 3);
  }

  @Test
  void aQuickPutAfterAMissStillReplacesWhatWasStoredMeanwhile() {
    cache.get("a");
    cache.putIfAbsent("a", 1);
    cache.put("a", 2);
    close();
    open();
    assertThat(cache.get("a")).isNull();
  }

  @Test
  void aMemoizedCallerInheritsTheCachesTtl() {
    Memo0<Integer> outer =
        store
            .named("outer")
            .ignoreState()
            .function0(
                () -> {
                  cache.put("a", 1);
                  return 1;
                });
    outer.get();
    assertThat(outer.isStored()).isTrue();
    clock.advance(Duration.ofDays(1));
    assertThat(outer.isStored()).isFalse();
  }

  @Test
  void aPutByHandAfterAMissAndAnEvictionIsKept() {
    cache.get("a");
    cache.evict("a");
    cache.put("a", 1);
    assertThat(cache.get("a", Integer.class)).isOne();
  }

  @Test
  void hitsThatTheAuditCannotComputeAgainAreWarnedOf() throws NoSuchMethodException {
    Cache audited =
        new MemoCacheManager(MemoStore.inMemoryBuilder().audit(1).open()).getCache("books");
    audited.put("a", 1);
    try (LogCapture log = new LogCapture()) {
      audited.get(
          new MemoKeyGenerator()
              .generate(new Object(), Object.class.getMethod("equals", Object.class), "a"));
      assertThat(log.warnings()).singleElement().asString().contains("not audited", "sync = true");
    }
  }

  @Test
  void theAuditLeavesPutIfAbsentAlone() {
    Cache audited =
        new MemoCacheManager(MemoStore.inMemoryBuilder().audit(1).open()).getCache("books");
    audited.putIfAbsent("a", 1);
    assertThat(audited.putIfAbsent("a", 2).get()).isEqualTo(1);
  }

  @Test
  void aResultIsNotFiledUnderAKeyThatChangedMeanwhile() throws NoSuchMethodException {
    List<String> argument = new ArrayList<>(List.of("a"));
    Object key =
        new MemoKeyGenerator()
            .generate(this, Object.class.getMethod("equals", Object.class), argument);
    try (LogCapture log = new LogCapture()) {
      cache.get(key);
      argument.add("b");
      cache.put(key, "result for a");
      assertThat(cache.get(List.of("a", "b"))).isNull();
      assertThat(log.warnings()).hasSize(1);
    }
  }

  @Test
  void springsStandInForNullComesBackAsNull() {
    cache.put("a", NullValue.INSTANCE);
    assertThat(cache.get("a").get()).isNull();
    close();
    open();
    assertThat(cache.get("a", String.class)).isNull();
    assertThat(cache.get("a")).isNotNull();
  }

  @Test
  void aKeyCountsByContentAndAValueComesBackAsACopy() {
    cache.put(new int[] {1}, new ArrayList<>(List.of("kept")));
    ((List<?>) cache.get(new int[] {1}).get()).clear();
    assertThat(cache.get(new int[] {1}).get()).isEqualTo(List.of("kept"));
    assertThat(cache.get(new long[] {1})).isNull();
  }

  @Test
  void aNewManagerNamesTheStoredCachesOfItsOwnFunctions() {
    cache.put("a", 1);
    new MemoCacheManager(name -> store.named("shop." + name)).getCache("prices").put("a", 1);
    close();
    open();
    assertThat(new MemoCacheManager(name -> store.named("shop." + name)).getCacheNames())
        .containsExactly("prices");
    assertThat(new MemoCacheManager(store).getCacheNames()).containsExactly("books", "shop.prices");
  }

  @Test
  void retrieveReturnsWhileTheServerHasNotAnswered() throws Exception {
    String secret = "s".repeat(32);
    try (RedisServer redis = RedisServer.start()) {
      try (MemoStore other =
          MemoStore.builder(temp.resolve("other")).remote(redis.uri(), secret).open()) {
        new MemoCacheManager(other).getCache("books").put("a", "shared");
      }
      try (MemoStore own =
          MemoStore.builder(temp.resolve("own")).remote(redis.uri(), secret).open()) {
        Cache shared = new MemoCacheManager(own).getCache("books");
        redis.freeze();
        CompletableFuture<?> found = shared.retrieve("a");
        CompletableFuture<String> loaded =
            shared.retrieve("b", () -> CompletableFuture.completedFuture("loaded"));
        assertThat(found).isNotDone();
        assertThat(loaded).isNotDone();
        redis.thaw();
        assertThat(((Cache.ValueWrapper) found.join()).get()).isEqualTo("shared");
        assertThat(loaded.join()).isEqualTo("loaded");
        assertThat(shared.retrieve("c").join()).isNull();
      }
    }
  }
}
