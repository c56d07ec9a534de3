package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A new store that cannot be written at first. A directory in the lock's place is the fault. */
class UnwritableStoreTest extends StoreFixture {
  private static final String SECRET = "0123456789abcdef0123456789abcdef";

  private Path obstacle;

  @BeforeEach
  void blockANewStore() throws IOException {
    store.close();
    MemoStore.delete(directory());
    obstacle = Files.createDirectories(directory().resolve("memostore-lock"));
  }

  private String echo(MemoStore in, String text) {
    return in.named("echo").function((String same) -> ran(same)).apply(text);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void itWarnsWorksFromMemoryAndStoresOnceItCan(boolean encrypted) throws IOException {
    reopen(builder -> encrypted ? builder.encrypt(SECRET) : builder);
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains("Cannot set up the store", "memostore-lock");
    assertThat(List.of(echo(store, "a"), echo(store, "a"))).containsOnly("a");
    assertThat(runs).hasValue(1);
    Files.delete(obstacle);
    echo(store, "b");
    reopen();
    assertThat(echo(store, "b")).isEqualTo("b");
    assertThat(runs).hasValue(2);
  }

  @Test
  void itTakesUpTheEncryptionThatAnotherProcessSetsUpMeanwhile() throws IOException {
    reopen(builder -> builder.encrypt(SECRET));
    Files.delete(obstacle);
    MemoStore other = open(builder().encrypt(SECRET));
    echo(other, "a");
    echo(store, "a");
    echo(store, "b");
    echo(other, "b");
    assertThat(runs).hasValue(2);
  }

  @Test
  void itWritesNothingPlainIntoAStoreThatAnotherProcessEncryptsMeanwhile() throws IOException {
    reopen();
    Files.delete(obstacle);
    MemoStore other = open(builder().encrypt(SECRET));
    assertThat(echo(store, "a")).isEqualTo("a");
    assertThat(other.stats().entries()).isZero();
    assertThat(log.warnings()).anyMatch(warning -> warning.contains("it is encrypted"));
  }
}
