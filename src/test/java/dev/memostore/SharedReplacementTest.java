package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.spring.MemoCacheManager;
import dev.memostore.testing.RedisServer;
import java.io.IOException;
import java.time.Duration;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.springframework.cache.Cache;

/**
 * Replacing a shared result while Redis is unwell. Stores in different directories stand for
 * machines.
 */
class SharedReplacementTest extends StoreFixture {
  private final RedisServer redis = RedisServer.start();

  @AfterEach
  void stopRedis() throws IOException {
    closeStores();
    redis.close();
  }

  private MemoStore machine(String name) {
    return open(
        MemoStore.builder(temp.resolve(name))
            .threshold(Duration.ZERO)
            .remote(redis.uri(), EncryptionTest.SECRET));
  }

  private Memo0<Integer> counter(MemoStore in) {
    return in.named("counter").function0(() -> runs.incrementAndGet());
  }

  private static Cache books(MemoStore in) {
    return new MemoCacheManager(in::named).getCache("books");
  }

  @BeforeEach
  void shareOldValues() {
    try (MemoStore first = machine("first")) {
      counter(first).get();
      books(first).put("a", "old");
    }
    assertThat(redis.keys("*:entry")).hasSize(2);
  }

  private void replaceBoth(MemoStore store) {
    assertThat(counter(store).refresh()).isEqualTo(2);
    books(store).put("a", "new");
    assertThat(counter(store).get()).isEqualTo(2);
    assertThat(books(store).get("a", String.class)).isEqualTo("new");
  }

  private void assertTheNextMachineGetsNoOldValue() {
    MemoStore next = machine("next");
    assertThat(counter(next).get()).isNotEqualTo(1);
    assertThat(books(next).get("a", String.class)).isNotEqualTo("old");
  }

  @Test
  void theOldValueGoesAlthoughTheNewOneCannotBeUploaded() {
    redis.ask(jedis -> jedis.configSet("maxmemory", "1"));
    try (MemoStore store = machine("replacer")) {
      replaceBoth(store);
    }

    assertTheNextMachineGetsNoOldValue();
  }

  @Test
  void theOldValueGoesOnceTheServerTakesRemovalsAgain() {
    redis.ask(jedis -> jedis.configSet("min-replicas-to-write", "1"));
    try (MemoStore store = machine("replacer")) {
      replaceBoth(store);
      assertThat(log.warnings())
          .anyMatch(warning -> warning.contains("could not be removed from Redis"));
      redis.ask(jedis -> jedis.configSet("min-replicas-to-write", "0"));
    }

    assertTheNextMachineGetsNoOldValue();
  }

  @Test
  void closingWhileTheServerIsDownNamesWhatIsOutdatedThere() {
    redis.kill();
    try (MemoStore store = machine("replacer")) {
      replaceBoth(store);
    }

    assertThat(log.warnings()).last().asString().contains("outdated results of books, counter");
  }
}
