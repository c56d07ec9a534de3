package dev.memostore;

import static dev.memostore.testing.Noise.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.memostore.cli.Main;
import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Eventually;
import dev.memostore.testing.Noise;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Opening, clearing and deleting a store. */
class SetUpTest extends StoreFixture {
  private static final String SECRET = "0123456789abcdef0123456789abcdef";

  private void fill(String function) {
    Memo1<Integer, byte[]> bytes = store.named(function).function(Noise::noise);
    IntStream.range(0, 100).forEach(i -> bytes.apply(10_000 + i));
    bytes.apply(3_000_000);
  }

  @Test
  void aNewDirectoryIsPrivateAndMarked() throws IOException {
    assertThat(directory().resolve("CACHEDIR.TAG"))
        .content()
        .startsWith("Signature: 8a477f597d28d172789f06886806bc55");
    assertThat(directory().resolve(".gitignore")).content().contains("*");
    assumeTrue(FileSystems.getDefault().supportedFileAttributeViews().contains("posix"));
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(directory())))
        .isEqualTo("rwx------");
  }

  @Test
  void clearingReturnsTheSpaceAndLeavesOtherFiles() throws IOException {
    Path foreign = Files.writeString(directory().resolve("notes.txt"), "mine");
    fill("a");
    fill("b");
    reopen();
    assertThat(sizeOf(directory())).isGreaterThan(8_000_000);

    store.clear("a");
    assertThat(sizeOf(directory())).isBetween(4_000_000L, 4_200_000L);
    assertThat(List.of(store.stats("a").entries(), store.stats("b").entries()))
        .containsExactly(0L, 101L);
    store.clear();
    assertThat(sizeOf(directory())).isLessThan(100_000);
    assertThat(foreign).hasContent("mine");
  }

  @Test
  void deleteRemovesOnlyTheStoresFiles() throws IOException {
    fill("a");
    store.close();
    Path foreign = Files.writeString(directory().resolve("notes.txt"), "mine");
    MemoStore.delete(directory());
    assertThat(directory().toFile().list()).containsExactly("notes.txt");

    Files.delete(foreign);
    reopen();
    store.close();
    MemoStore.delete(directory());
    MemoStore.delete(directory());
    assertThat(directory()).doesNotExist();
  }

  @Test
  void aLargeResultIsReadBack() {
    Supplier<byte[]> large = () -> store.call(() -> ran(noise(5_000_000)));
    assertThat(large.get()).hasSize(5_000_000);
    reopen();
    assertThat(large.get()).isEqualTo(noise(5_000_000));
    assertThat(runs).hasValue(1);
  }

  @Test
  void aFileInPlaceOfTheDirectoryIsRefusedAndKept() throws IOException {
    Path file = write("file", "mine");
    assertThatThrownBy(() -> MemoStore.open(file))
        .isInstanceOf(MemoException.class)
        .hasMessageContaining(file.toString());
    assertThat(file).hasContent("mine");
  }

  @Test
  void optionsThatMakeNoSenseAreRefusedAtOnce() {
    Duration negative = Duration.ofSeconds(-1);
    assertThatThrownBy(() -> builder().threshold(negative))
        .hasMessage("The threshold is negative (PT-1S). Give zero or more.");
    assertThatThrownBy(() -> store.named("f").ttl(negative))
        .hasMessage("The ttl of f is negative (PT-1S). Give zero or more.");
    assertThatThrownBy(() -> store.named("f").maxEntries(-1))
        .hasMessage("The maxEntries of f is negative (-1). Give zero or more.");
    assertThatThrownBy(() -> store.named(" "))
        .hasMessage("The function's name is blank. Give one of 1 to 200 characters.");
    assertThatThrownBy(() -> builder().audit(Double.NaN))
        .hasMessage("The audit's share is NaN. Give one from 0 to 1.");
    assertThatThrownBy(() -> MemoStore.inMemoryBuilder().readOnly())
        .hasMessage(
            "readOnly does not apply to a store in memory. Start from MemoStore.builder(directory).");
  }

  @Test
  void aShortSecretCreatesNothing() {
    Path other = temp.resolve("other");
    assertThatThrownBy(() -> MemoStore.builder(other).encrypt("hunter2").open())
        .isInstanceOf(MemoException.class)
        .message()
        .doesNotContain("hunter2");
    assertThat(other).doesNotExist();
  }

  @Test
  void aPlainStoreRefusesASecret() {
    assertThatThrownBy(() -> builder().encrypt(SECRET).open())
        .hasMessageContaining("it is not encrypted, and a secret was given");
  }

  @Test
  void aClosedStoreRefusesAllButStatistics() {
    store.call(() -> 1);
    store.close();
    store.close();
    assertThatThrownBy(store::clear).hasMessageStartingWith("The store is closed.");
    assertThatThrownBy(() -> store.named("f")).hasMessageStartingWith("The store is closed.");
    assertThat(store.stats().writes()).isEqualTo(1);
    reopen();
    assertThat(store.stats().entries()).isEqualTo(1);
  }

  @Test
  void filesOfTheUsersInTheDirectorySurviveCallsAndDeletion() throws IOException {
    Path shared = temp.resolve("shared");
    Files.createDirectories(shared.resolve("waits"));
    List<Path> own = List.of(write("shared/waits/0", "mine"), write("shared/claims.lock", "mine"));
    try (MemoStore beside = MemoStore.open(shared)) {
      assertThat(beside.call(() -> 1)).isOne();
    }
    MemoStore.delete(shared);
    assertThat(own).allSatisfy(file -> assertThat(file).hasContent("mine"));
  }

  /** In a JVM of its own, where no other store has a thread. */
  static final class Dropper {
    public static void main(String[] args) {
      int result =
          MemoStore.builder(Path.of(args[0]))
              .threshold(Duration.ZERO)
              .open()
              .call(
                  () -> {
                    System.gc();
                    return 7;
                  });
      Eventually.holds(
          () -> {
            System.gc();
            return Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().startsWith("memostore"));
          });
      System.out.println(result);
      Runtime.getRuntime().halt(0); // No hook may do the saving.
    }
  }

  @Test
  void aStoreThatIsDroppedIsClosedOnceItsCallsHaveEnded() {
    Path dropped = temp.resolve("dropped");
    ChildJvm.Exit exit = ChildJvm.run(Dropper.class, dropped);
    assertThat(exit.err()).isEmpty();
    assertThat(exit.lines()).containsExactly("7");
    assertThat(ChildJvm.run(Main.class, "stats", "--json", "--dir", dropped).out())
        .contains("\"entries\": 1", "\"misses\": 1");
  }

  @Test
  void pullingNeedsAServer() {
    assertThatThrownBy(() -> MemoStore.builder(temp.resolve("new")).pullOnly().open())
        .isInstanceOf(MemoException.class)
        .hasMessage("pullOnly needs a server to pull from. Add remote(uri, secret).");
    assertThat(temp.resolve("new")).doesNotExist();
  }
}
