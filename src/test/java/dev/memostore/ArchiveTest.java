package dev.memostore;

import static dev.memostore.testing.Noise.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.Noise;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveTest extends StoreFixture {
  private static final String SECRET = EncryptionTest.SECRET;

  private MemoStore.Builder elsewhere(String name) {
    return MemoStore.builder(temp.resolve(name)).threshold(Duration.ZERO).clock(clock);
  }

  private static Memo1<Integer, byte[]> bytes(MemoStore in, String name) {
    return in.named(name).function(Noise::noise);
  }

  private Memo1<String, Integer> counter(MemoStore in) {
    return in.named("counter").function(key -> runs.incrementAndGet());
  }

  @Test
  void aSealedArchiveCarriesChosenFunctionsIntoAnEncryptedStore() {
    List.of(0, 100, 3_000_000).forEach(bytes(store, "chosen")::apply);
    bytes(store, "other").apply(5);
    Path archive = temp.resolve("archive");
    assertThat(store.exportSealed(archive, SECRET, "chosen")).isEqualTo(3);
    assertThat(archive).content(StandardCharsets.ISO_8859_1).doesNotContain("chosen");

    MemoStore other = open(elsewhere("other").encrypt(SECRET + "2"));
    assertThat(other.importSealed(archive, SECRET)).isEqualTo(3);
    List.of(0, 100, 3_000_000)
        .forEach(
            length -> assertThat(bytes(other, "chosen").apply(length)).isEqualTo(noise(length)));
    assertThat(List.of(other.stats().diskHits(), other.stats().entries())).containsOnly(3L);
  }

  @Test
  void theNewerEntryWinsInMemoryToo() {
    MemoStore other = open(elsewhere("other"));
    counter(other).apply("older there");
    counter(store).apply("older here");
    clock.advance(Duration.ofSeconds(1));
    counter(store).apply("older there");
    counter(other).apply("older here");
    Path archive = temp.resolve("archive");
    store.exportUnsealed(archive);

    assertThat(other.importTrusted(archive)).isEqualTo(1);
    assertThat(Stream.of("older there", "older here").map(counter(other))).containsExactly(3, 4);
  }

  @Test
  void theArchiveIsCompressedAndLeavesOutWhatHasExpired() throws IOException {
    store.named("zeros").call(() -> new byte[1_000_000]);
    store.named("brief").ttl(Duration.ofSeconds(1)).call(() -> 1);
    clock.advance(Duration.ofSeconds(1));
    assertThat(store.exportUnsealed(temp.resolve("archive"))).isEqualTo(1);
    assertThat(Files.size(temp.resolve("archive"))).isLessThan(20_000);
  }

  @Test
  void trustAndSecretsAreNeverAssumed() throws IOException {
    Path sealed = temp.resolve("sealed");
    Path unsealed = temp.resolve("unsealed");
    store.exportSealed(sealed, SECRET);
    store.exportUnsealed(unsealed);
    assertThatThrownBy(() -> store.importSealed(unsealed, SECRET))
        .hasMessageContaining("it is not sealed, so anyone could have written it");
    assertThatThrownBy(() -> store.importTrusted(sealed))
        .hasMessageEndingWith("it is sealed. Import it with its secret.");
    assertThatThrownBy(() -> store.importSealed(sealed, SECRET + "2"))
        .hasMessageEndingWith("it was sealed with another secret. Give that one.");
    Path text = write("text", "hello");
    assertThatThrownBy(() -> store.importTrusted(text))
        .hasMessageEndingWith("it is not a memostore archive. Name a file that export wrote.");
  }

  @Test
  void aFailedExportLeavesTheFormerFile() throws IOException {
    Path archive = write("archive", "former");
    assertThatThrownBy(() -> store.exportSealed(archive, "short"))
        .isInstanceOf(MemoException.class);
    assertThat(archive).hasContent("former");
    assertThat(temp.toFile().list()).containsExactlyInAnyOrder("archive", "store");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void damageIsAClearErrorThatLosesNothingAndImportsNothingWrong(boolean sealed)
      throws IOException {
    List<Integer> lengths = List.of(10, 200, 70_000, 150_000);
    lengths.forEach(bytes(store, "bytes")::apply);
    Path archive = temp.resolve("archive");
    assertThat(sealed ? store.exportSealed(archive, SECRET) : store.exportUnsealed(archive))
        .isEqualTo(4);
    byte[] whole = Files.readAllBytes(archive);
    MemoStore other = open(elsewhere("other").maxMemoryBytes(0));
    bytes(other, "own").apply(7);

    Random random = new Random(3);
    for (int round = 0; round < 40; round++) {
      // The first rounds hit the head, short of the fields of gzip that nothing reads.
      int at = round < 24 ? round : 40 + random.nextInt(whole.length - 40);
      byte[] damaged = round % 2 == 0 ? Arrays.copyOf(whole, at) : whole.clone();
      if (round % 2 == 1) {
        damaged[at] ^= 0x10;
      }
      Files.write(archive, damaged);
      assertThatThrownBy(
              () ->
                  assertThat(
                          sealed
                              ? other.importSealed(archive, SECRET)
                              : other.importTrusted(archive))
                      .isNegative())
          .isInstanceOf(MemoException.class)
          .hasMessageStartingWith("Cannot import " + archive);
      lengths.forEach(
          length -> assertThat(bytes(other, "bytes").apply(length)).isEqualTo(noise(length)));
      other.clear("bytes");
    }
    assertThat(bytes(other, "own").isStored(7)).isTrue();
    assertThat(other.stats().faults()).isZero();
  }

  @Test
  void anInterruptedThreadExportsAndKeepsItsFlag() {
    store.call(() -> 1);
    Thread.currentThread().interrupt();
    try {
      assertThat(store.exportUnsealed(temp.resolve("interrupted.memo"))).isOne();
      assertThat(Thread.currentThread().isInterrupted()).isTrue();
    } finally {
      Thread.interrupted();
    }
  }
}
