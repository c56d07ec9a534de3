package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.bytesIn;
import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Payload;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DiskTest {
  @TempDir Path dir;
  private final Stores stores = new Stores();

  @AfterEach
  void nothingWentWrong() {
    assertThat(stores.faults).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 200, 32_768, 32_769, 65_536, 65_537, 131_072, 1_000_000})
  void anEntryComesBackFromTheJournalAndFromATable(int size) throws IOException {
    Header header = new Header(key(1), "Größe.\ud800", -5, -1, Long.MAX_VALUE, 42);
    try (Disk disk = stores.open(dir)) {
      assertThat(put(disk, header, value(1, size))).isEqualTo(Disk.Outcome.STORED);
      try (Disk other = stores.open(dir, Disk.Access.READ_ONLY)) {
        assertThat(other.get(key(1)).header()).isEqualTo(header);
        assertThat(read(other, 1)).isEqualTo(value(1, size));
      }
    }
    try (Disk disk = stores.open(dir)) {
      assertThat(filesIn(dir, ".table")).hasSize(1);
      assertThat(disk.get(key(1)).header()).isEqualTo(header);
      assertThat(disk.get(key(1)).size()).isEqualTo(size);
      assertThat(read(disk, 1)).isEqualTo(value(1, size));
      assertThat(disk.get(key(2))).isNull();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void twoStoresOnOneDirectoryBehaveAsOneMap(int seed) throws IOException {
    Random random = new Random(seed);
    Map<Integer, byte[]> model = new HashMap<>();
    // The limit is never reached, but makes folds frequent.
    Disk[] disks = {stores.open(dir, 8 << 20), stores.open(dir)};
    for (int step = 0; step < 1500; step++) {
      int which = random.nextInt(2);
      Disk disk = disks[which];
      int number = random.nextInt(300);
      int choice = random.nextInt(400);
      if (choice < 350) {
        model.put(number, value(step, choice < 4 ? Stores.BLOB : random.nextInt(4000)));
        put(disk, header("f" + number % 3, number, 1000), model.get(number));
      } else if (choice < 390) {
        assertThat(disk.remove("f" + number % 3, key(number)))
            .isEqualTo(model.remove(number) != null);
      } else if (choice < 392) {
        disk.clear("f" + number % 3);
        model.keySet().removeIf(other -> other % 3 == number % 3);
      } else if (choice < 394) {
        disk.inventory().removeIf(entry -> entry.size() % 5 == 0);
        model.values().removeIf(value -> value.length % 5 == 0);
      } else {
        disk.close();
        disks[which] = stores.open(dir);
      }
      if (step % 100 == 99) {
        assertHolds(disks[1 - which], model);
      }
    }
    disks[0].close();
    assertThat(disks[1].inventory().verify(false, checked -> {}))
        .isEqualTo(new Inventory.Report(model.size(), 0, List.of()));
    disks[1].close();
    assertThat(filesIn(dir, ".blob"))
        .hasSize((int) model.values().stream().filter(v -> v.length == Stores.BLOB).count());
  }

  private static void assertHolds(Disk disk, Map<Integer, byte[]> model) {
    disk.catchUp();
    Map<String, Usage> usage = new HashMap<>();
    for (int number = 0; number < 300; number++) {
      byte[] value = model.get(number);
      assertThat(read(disk, number)).isEqualTo(value);
      if (value != null) {
        usage.merge(
            "f" + number % 3,
            new Usage(1, value.length, 1000),
            (a, b) -> new Usage(a.entries() + 1, a.bytes() + b.bytes(), a.computeNanos() + 1000));
      }
    }
    assertThat(disk.inventory().usage()).isEqualTo(usage);
    List<Key> listed = new ArrayList<>();
    disk.inventory().forEach(entry -> listed.add(entry.header().key()));
    assertThat(listed.stream().sorted().toList())
        .isEqualTo(model.keySet().stream().map(Stores::key).sorted().toList());
  }

  @Test
  void aTableThatWasDeletedOnceAllInItHadDiedIsNotMissed() throws IOException {
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 10);
    }
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 20);
      try (Disk sweeper = stores.open(dir)) {
        put(sweeper, "f", 2, 30);
        assertThat(filesIn(dir, ".table")).isEmpty();
        try (Disk late = stores.open(dir)) {
          assertThat(late.inventory().usage()).isEqualTo(Map.of("f", new Usage(2, 50, 2000)));
          assertThat(late.inventory().verify(false, checked -> {}).problems()).isEmpty();
        }
      }
    }
  }

  @Test
  void keysThatAreNotSpreadEvenlyAreFoundToo() throws IOException {
    try (Disk disk = stores.open(dir)) {
      for (int i = 0; i < 3000; i++) {
        put(disk, new Header(new Key(i / 1000, 0, 2 * i), "f", 0, 0, 0, 0), value(i, 500));
      }
    }
    try (Disk disk = stores.open(dir)) {
      for (int i = 0; i < 3000; i++) {
        assertThat(disk.get(new Key(i / 1000, 0, 2 * i))).isNotNull();
        assertThat(disk.get(new Key(i / 1000, 0, 2 * i + 1))).isNull();
      }
    }
  }

  @Test
  void anEntryTakesUnder75BytesBeyondItsPayload() throws IOException {
    int count = 20_000;
    String function = "com.example.billing.MonthlyInvoiceService.calculateOutstandingBalance";
    try (Disk disk = stores.open(dir)) {
      for (int i = 0; i < count; i++) {
        put(disk, header(function, i, 3_000_000), value(i, 200));
        disk.used(disk.get(key(i)));
      }
    }
    assertThat(bytesIn(dir) / count - 200).isLessThan(75);
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 200_000})
  void whatAPayloadThrowsPassesThroughAndLeavesNothing(int size) throws IOException {
    try (Disk disk = stores.open(dir)) {
      long before = bytesIn(dir);
      RuntimeException thrown = new IllegalStateException();
      Payload failing =
          out -> {
            out.write(value(1, size));
            throw thrown;
          };
      assertThatThrownBy(() -> disk.put(header("f", 1, 0), failing, disk.mark())).isSameAs(thrown);
      assertThat(disk.get(key(1))).isNull();
      assertThat(bytesIn(dir)).isEqualTo(before);
    }
  }

  @Test
  void aPayloadRunsWithNoLockHeld() throws IOException {
    try (Disk disk = stores.open(dir);
        Disk other = stores.open(dir)) {
      Payload payload =
          out -> {
            out.write(value(1, 200_000));
            // The first write of the other store sweeps, and must spare the unfinished blob.
            CompletableFuture.runAsync(() -> clearQuietly(other)).join();
          };
      assertThat(disk.put(header("f", 1, 0), payload, disk.mark())).isEqualTo(Disk.Outcome.STORED);
      assertThat(read(disk, 1)).isEqualTo(value(1, 200_000));
    }
  }

  private static void clearQuietly(Disk disk) {
    try {
      disk.clear("another function");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 1_000_000})
  void notesLastAndAreNotResults(int size) throws IOException {
    try (Disk disk = stores.open(dir)) {
      disk.updateNote("f", key(1), old -> value(1, size));
      disk.updateNote("", key(2), old -> value(2, size));
      disk.updateNote("", key(3), old -> value(3, size));
    }
    try (Disk disk = stores.open(dir)) {
      assertThat(disk.note(key(1))).isEqualTo(value(1, size));
      assertThat(disk.get(key(1))).isNull();
      assertThat(disk.inventory().usage()).isEmpty();
      assertThat(disk.inventory().removeIf(entry -> true).entries()).isZero();
      disk.updateNote("", key(2), old -> Arrays.copyOf(old, 5));
      disk.updateNote("", key(3), old -> null);
      disk.clear("f");
      assertThat(disk.note(key(1))).isNull();
      assertThat(disk.note(key(2))).isEqualTo(Arrays.copyOf(value(2, size), 5));
      assertThat(disk.note(key(3))).isNull();
      assertThat(bytesIn(dir)).isLessThan(2000);
    }
  }

  @Test
  void aRunThatOnlyHitsAndKeepsNotesWritesNoTable() throws IOException {
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 100);
    }
    List<Path> tables = filesIn(dir, ".table");
    try (Disk disk = stores.open(dir)) {
      disk.used(disk.get(key(1)));
      disk.updateNote("f", key(2), old -> value(2, 100));
    }
    assertThat(filesIn(dir, ".table")).isEqualTo(tables);
    try (Disk disk = stores.open(dir)) {
      disk.updateNote("f", key(3), old -> value(3, 20_000));
    }
    assertThat(filesIn(dir, ".journal").get(0).toFile().length()).isLessThan(1000);
  }

  @Test
  void theLimitAndTheSettingsSurviveClearingAndReopening() throws IOException {
    try (Disk disk = stores.open(dir)) {
      assertThat(disk.maxBytes()).isEqualTo(10L << 30);
    }
    try (Disk disk = stores.open(dir, 1 << 20)) {
      assertThat(disk.setting("salt")).isNull();
      assertThat(disk.settingIfAbsent("salt", value(1, 16))).isEqualTo(value(1, 16));
      disk.clear(null);
    }
    try (Disk disk = stores.open(dir)) {
      assertThat(disk.maxBytes()).isEqualTo(1 << 20);
      assertThat(disk.settingIfAbsent("salt", value(2, 16))).isEqualTo(value(1, 16));
    }
  }

  @Test
  void theTimeOfTheLastHitSurvivesMergesAndCostsNoWriteEach() throws IOException {
    long created = stores.clock.millis();
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 100);
      put(disk, "f", 2, 100);
      Map<Path, String> before = Stores.fingerprint(dir);
      stores.clock.advance(Duration.ofSeconds(5000));
      disk.used(disk.get(key(1)));
      assertThat(Stores.fingerprint(dir)).isEqualTo(before);
      assertThat(disk.inventory().lastUsed(disk.get(key(1)))).isEqualTo(created + 5_000_000);
      stores.clock.advance(Duration.ofSeconds(5000));
    }
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 3, 100);
    }
    try (Disk disk = stores.open(dir)) {
      assertThat(disk.inventory().lastUsed(disk.get(key(1)))).isEqualTo(created + 5_000_000);
      assertThat(disk.inventory().lastUsed(disk.get(key(2)))).isEqualTo(created);
      assertThat(
              disk.inventory()
                  .removeIf(entry -> disk.inventory().lastUsed(entry) == created)
                  .entries())
          .isEqualTo(2);
      assertThat(disk.get(key(1))).isNotNull();
    }
  }

  /** Hits an entry an hour after it was made, and exits without closing. */
  static final class Reader {
    private Reader() {}

    public static void main(String[] args) {
      Stores stores = new Stores();
      stores.clock.advance(Duration.ofHours(1));
      Disk disk = stores.open(Path.of(args[0]));
      disk.used(disk.get(key(1)));
      System.exit(0);
    }
  }

  @Test
  void hitsAreSavedWhenTheJvmExitsWithoutClosing() throws IOException {
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 100);
    }
    ChildJvm.run(Reader.class, dir);
    try (Disk disk = stores.open(dir)) {
      assertThat(disk.inventory().lastUsed(disk.get(key(1))))
          .isEqualTo(stores.clock.millis() + 3_600_000);
    }
  }

  @Test
  void aClosedStoreMissesAndRefusesWrites() throws IOException {
    Disk disk = stores.open(dir);
    put(disk, "f", 1, 100);
    disk.close();
    disk.close();
    assertThat(disk.get(key(1))).isNull();
    assertThatThrownBy(() -> put(disk, "f", 2, 100))
        .isInstanceOf(IOException.class)
        .hasMessageEndingWith("is closed.");
  }
}
