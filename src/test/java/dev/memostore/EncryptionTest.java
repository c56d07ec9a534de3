package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Header;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;

class EncryptionTest extends StoreFixture {
  static final String SECRET = "0123456789abcdef0123456789abcdef";

  @Override
  MemoStore.Builder builder() {
    return super.builder().encrypt(SECRET);
  }

  private String echo(String text, int times) {
    return store
        .named("echo")
        .function2((String word, Integer n) -> ran(word.repeat(n)))
        .apply(text, times);
  }

  @Test
  void resultsAndPreviewsAreHitsThatNoFileShows() throws IOException {
    for (int run = 0; run < 2; run++) {
      assertThat(echo("confidential", 1) + echo("confidential", 300_000))
          .isEqualTo("confidential".repeat(300_001));
      reopen();
    }
    assertThat(runs).hasValue(2);
    try (Stream<Path> files = Files.walk(directory())) {
      assertThat(files.filter(Files::isRegularFile))
          .isNotEmpty()
          .allSatisfy(
              file ->
                  assertThat(file)
                      .content(StandardCharsets.ISO_8859_1)
                      .doesNotContain("confidential", SECRET));
    }
  }

  @Test
  void aWrongOrMissingSecretIsAClearErrorThatDestroysNothing() {
    echo("a", 1);
    store.clear("other");
    String wrong = SECRET.toUpperCase(Locale.ROOT);
    assertThatThrownBy(() -> builder().encrypt(wrong).open())
        .hasMessageContaining("the secret is not the one that it was created with")
        .message()
        .doesNotContain(wrong, SECRET);
    assertThatThrownBy(() -> MemoStore.open(directory())).hasMessageContaining("it is encrypted.");
    reopen();
    echo("a", 1);
    assertThat(runs).hasValue(1);
  }

  @Test
  void aSwappedEntryIsACountedMiss() throws IOException {
    echo("a", 1);
    echo("b", 1);
    store.close();
    try (Disk disk =
        Disk.open(
            directory(),
            new Disk.Options(
                Disk.Access.EXISTING, OptionalLong.empty(), clock, Assertions::fail))) {
      List<Header> headers = new ArrayList<>();
      disk.inventory().forEach(entry -> headers.add(entry.header()));
      try (InputStream other = disk.get(headers.get(1).key()).open()) {
        disk.put(headers.get(0), other::transferTo, disk.mark());
      }
    }
    reopen();
    assertThat(echo("a", 1) + echo("b", 1)).isEqualTo("ab");
    assertThat(List.of(store.stats().hits(), store.stats().misses(), store.stats().faults()))
        .containsOnly(1L);
  }
}
