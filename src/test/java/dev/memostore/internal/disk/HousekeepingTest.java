package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a store does for its files while it is open, so that a job need never close it. */
class HousekeepingTest {
  private final Stores stores = new Stores();
  private Path dir;
  private FaultyFiles files;

  @BeforeEach
  void useTheFaultLayer(@TempDir Path temp) throws IOException {
    dir = temp.toRealPath().resolve("store");
    files = new FaultyFiles(dir);
    stores.files = files;
  }

  private void failWritesTo(String suffix) {
    files.hook =
        (action, file) -> {
          if (action.equals("write") && file.toString().endsWith(suffix)) {
            throw new IOException("Input/output error");
          }
        };
  }

  @Test
  void aBlobGoesWithItsEntry() throws IOException {
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, Stores.BLOB);
      put(disk, "f", 1, Stores.BLOB);
      assertThat(filesIn(dir, ".blob")).hasSize(1);
      disk.remove("f", key(1));
      assertThat(filesIn(dir, ".blob")).isEmpty();
      failWritesTo(".journal");
      assertThatThrownBy(() -> put(disk, "f", 2, Stores.BLOB)).hasMessage("Input/output error");
      assertThat(filesIn(dir, ".blob")).isEmpty();
    }
  }

  @Test
  void aBlobIsDeletedOnlyOnceItsRemovalIsDurable() throws IOException {
    Path image = dir.resolveSibling("image");
    try (Disk disk = stores.open(dir)) {
      put(disk, header("f", 1, Stores.SLOW), value(1, Stores.BLOB));
      files.hook =
          (action, file) -> {
            if (action.equals("delete") && file.toString().endsWith(".blob")) {
              files.afterPowerLoss(image, null);
            }
          };
      disk.remove("f", key(1));
    }
    assertThat(Disk.isStore(image)).isTrue();
    try (Disk after = new Stores().open(image, Disk.Access.READ_ONLY)) {
      assertThat(after.get(key(1))).isNull();
    }
  }

  @Test
  void aJournalIsFoldedWhenResultsOrRemovalsHaveMadeItLong() throws IOException {
    try (Disk disk = stores.open(dir, 1 << 20)) {
      for (int number = 0; number < 10; number++) {
        put(disk, "f", number, 20_000);
        assertJournalIsShort();
      }
      List<Path> before = filesIn(dir, ".journal");
      for (int number = 0; number < 700; number++) {
        disk.remove("g".repeat(100), key(number));
      }
      assertThat(filesIn(dir, ".journal")).isNotEqualTo(before);
    }
  }

  private void assertJournalIsShort() throws IOException {
    assertThat(Files.size(filesIn(dir, ".journal").get(0))).isLessThan(66_000);
  }

  @Test
  void aFoldThatFailsIsReportedAndLosesNothing() throws IOException {
    try (Disk disk = stores.open(dir, 1 << 20)) {
      failWritesTo(".table");
      for (int number = 0; number < 5; number++) {
        put(disk, "f", number, 20_000);
      }
      assertThat(stores.faults)
          .singleElement()
          .asString()
          .contains("Cannot write a table", "Input/output error");
      assertThat(disk.inventory().usage("f").entries()).isEqualTo(5);
    }
  }

  @Test
  void anUnfinishedRecordOfTheMirrorIsCutOffByTheNext() throws IOException {
    try (Disk disk = stores.open(dir)) {
      disk.remove("g".repeat(500), key(1));
      Stores.copy(dir, dir.resolveSibling("killed"));
    }
    Path killed = dir.resolveSibling("killed");
    Path mirror = filesIn(killed, ".mirror").get(0);
    Files.write(mirror, Arrays.copyOf(Files.readAllBytes(mirror), (int) Files.size(mirror) - 1));
    try (Disk disk = new Stores().open(killed)) {
      disk.remove("f", key(2));
      assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
    }
  }
}
