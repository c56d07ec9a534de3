package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.util.FileSystemUtils.deleteRecursively;

import dev.memostore.internal.entry.FieldDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DamageTest {
  private static final int ENTRIES = 260;
  private static final int IN_JOURNAL = 20;

  @TempDir Path temp;

  /** What the store holds; other numbers below {@link #ENTRIES} were removed. */
  private final Map<Integer, byte[]> model = new HashMap<>();

  private Path original;
  private int trials;

  private enum Harm {
    FLIP,
    ZERO_A_STRETCH,
    SCRAMBLE_A_STRETCH,
    TRUNCATE,
    EXTEND,
    ZERO,
    EMPTY,
    DELETE;

    void inflict(Path file, Random random) throws IOException {
      byte[] bytes = Files.readAllBytes(file);
      int at = random.nextInt(Math.max(1, bytes.length));
      int stretch = Math.min(bytes.length - at, 300);
      switch (this) {
        case FLIP -> {
          if (bytes.length > 0) {
            bytes[at] ^= (byte) (1 + random.nextInt(255));
          }
        }
        case ZERO_A_STRETCH -> Arrays.fill(bytes, at, at + stretch, (byte) 0);
        case SCRAMBLE_A_STRETCH -> System.arraycopy(value(at, stretch), 0, bytes, at, stretch);
        case TRUNCATE -> bytes = Arrays.copyOf(bytes, at);
        case EXTEND -> bytes = Arrays.copyOf(bytes, bytes.length + 1000);
        case ZERO -> Arrays.fill(bytes, (byte) 0);
        case EMPTY, DELETE -> bytes = new byte[0];
      }
      Files.write(file, bytes);
      if (this == DELETE) {
        Files.delete(file);
      }
    }
  }

  /** Two tables, blobs and a journal, with removals and replacements in the snapshot and after. */
  @BeforeEach
  void buildAStoreWithEveryKindOfFile() throws IOException {
    Path dir = temp.resolve("live");
    Stores stores = new Stores();
    try (Disk disk = stores.open(dir)) {
      disk.settingIfAbsent("salt", value(0, 16));
      store(disk, 0, 2, Stores.BLOB);
      store(disk, 2, 200, 400);
      disk.used(disk.get(key(50)));
    }
    try (Disk disk = stores.open(dir)) {
      store(disk, 200, 240, 100);
      store(disk, 10, 12, 50);
      remove(disk, 12);
    }
    try (Disk disk = stores.open(dir)) {
      store(disk, 240, 255, 100);
      store(disk, 13, 15, 60);
      store(disk, 240, 242, 70);
      store(disk, 255, 256, Stores.BLOB);
      put(disk, "cleared", 256, 100);
      disk.clear("none");
      store(disk, 243, 255, 90);
      store(disk, 16, 18, 60);
      store(disk, 243, 245, 80);
      put(disk, "new", 257, 100);
      model.put(257, value(257, 100));
      for (int number : List.of(15, 201, 245, 256)) {
        remove(disk, number);
      }
      original = Stores.copy(dir, temp.resolve("original"));
    }
    assertThat(filesIn(original, ".table")).hasSize(2);
    assertThat(filesIn(original, ".uses")).hasSize(1);
  }

  private void store(Disk disk, int from, int to, int size) throws IOException {
    for (int number = from; number < to; number++) {
      put(disk, "f", number, size);
      model.put(number, value(number, size));
    }
  }

  private void remove(Disk disk, int number) throws IOException {
    assertThat(disk.remove("f", key(number))).isTrue();
    model.remove(number);
  }

  @ParameterizedTest
  @EnumSource
  void damageToAnyFileCostsOnlyTheEntriesThatItTouches(Harm harm) throws IOException {
    harmEveryFile(harm, harm == Harm.FLIP ? 4 : 1);
  }

  @Tag("long")
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  @ParameterizedTest
  @EnumSource(names = {"FLIP", "ZERO_A_STRETCH", "SCRAMBLE_A_STRETCH", "TRUNCATE"})
  void damageAtManyPlacesCostsOnlyTheEntriesThatItTouches(Harm harm) throws IOException {
    int worst = harmEveryFile(harm, 100);
    System.out.printf("%s: %d trials, at most %d entries lost%n", harm, trials, worst);
  }

  private int harmEveryFile(Harm harm, int times) throws IOException {
    Random random = new Random(1);
    int worst = 0;
    for (Path file : filesIn(original)) {
      String name = file.getFileName().toString();
      for (int i = 0; i < (name.matches("memostore-.*\\..*|.*blob") ? times : 1); i++) {
        Path dir = Stores.copy(original, temp.resolve("trial" + trials++));
        harm.inflict(dir.resolve(original.relativize(file)), random);
        int lost = surviveAndRepair(dir);
        assertThat(lost)
            .as("lost after %s of %s", harm, name)
            .isLessThanOrEqualTo(cost(harm, name));
        worst = Math.max(worst, lost);
        deleteRecursively(dir);
      }
    }
    return worst;
  }

  private static int cost(Harm harm, String name) {
    if (name.endsWith(".blob")) {
      return 1;
    }
    if (harm == Harm.EXTEND || !name.matches(".*\\.(table|journal)")) {
      return 0;
    }
    if (name.endsWith(".journal")) {
      return harm == Harm.FLIP ? 1 : IN_JOURNAL;
    }
    // An offset is the end of one value and the start of the next, and 300 bytes hold 76 of them.
    return switch (harm) {
      case FLIP -> 2;
      case ZERO_A_STRETCH, SCRAMBLE_A_STRETCH -> 77;
      default -> 200;
    };
  }

  /** Returns how many entries are lost. */
  private int surviveAndRepair(Path dir) throws IOException {
    Stores stores = new Stores();
    stores.files = new FaultyFiles(dir);
    Set<Integer> readable;
    try (Disk disk = stores.open(dir, Disk.Access.EXISTING)) {
      readable = readable(disk);
      assertThat(disk.setting("salt")).isEqualTo(value(0, 16));
      Inventory.Report report = disk.inventory().verify(true, checked -> {});
      assertThat(report.entries()).isEqualTo(readable.size());
      assertThat(report.lostEntries() == 0 || !report.problems().isEmpty()).isTrue();
    }
    try (Disk disk = stores.open(dir)) {
      assertThat(readable(disk)).isEqualTo(readable);
      assertThat(disk.inventory().verify(false, checked -> {}))
          .isEqualTo(new Inventory.Report(readable.size(), 0, List.of()));
      assertThat(disk.inventory().usage().values().stream().mapToLong(Usage::entries).sum())
          .isEqualTo(readable.size());
    }
    return model.size() - readable.size();
  }

  /** Fails on a wrong value, and so on a removed or replaced one. */
  private Set<Integer> readable(Disk disk) {
    Set<Integer> readable = new HashSet<>();
    for (int number = 0; number < ENTRIES; number++) {
      byte[] value = read(disk, number);
      if (value != null) {
        assertThat(Arrays.equals(value, model.get(number)))
            .as("entry %d is right", number)
            .isTrue();
        readable.add(number);
      }
    }
    return readable;
  }

  @ParameterizedTest
  @ValueSource(strings = {".table", ".journal", ".mirror", ".blob", ".uses"})
  void verifyNamesAFileWithAFlippedByteAndChangesNothing(String kind) throws IOException {
    Path file = filesIn(original, kind).get(0);
    byte[] intact = Files.readAllBytes(file);
    for (int at : List.of(0, 3, 20, intact.length / 2, intact.length - 1)) {
      byte[] flipped = intact.clone();
      flipped[at] ^= 0x40;
      Files.write(file, flipped);
      Map<Path, String> before = Stores.fingerprint(original);
      try (Disk disk = new Stores().open(original, Disk.Access.EXISTING)) {
        assertThat(disk.inventory().verify(false, checked -> {}).problems())
            .singleElement()
            .asString()
            .contains(file.getFileName().toString());
      }
      assertThat(Stores.fingerprint(original)).isEqualTo(before);
    }
  }

  @Test
  void noFlipInATablesIndexHidesOtherEntries() throws IOException {
    Path table = filesIn(original, ".table").get(1);
    byte[] intact = Files.readAllBytes(table);
    int endOfKeys = 72 + 29 * FieldDecoder.int32At(intact, 64);
    // Odd steps reach every byte position of offsets and keys.
    for (int at = 64; at < endOfKeys; at += 5) {
      byte[] flipped = intact.clone();
      flipped[at] ^= (byte) 0x80;
      Files.write(table, flipped);
      try (Disk disk = new Stores().open(original, Disk.Access.READ_ONLY)) {
        assertThat(readable(disk)).hasSizeGreaterThanOrEqualTo(model.size() - 2);
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {".table", ".journal", ".mirror"})
  void aJobGoesOnAfterDamageAndHealsTheStore(String kind) throws IOException {
    Harm.ZERO.inflict(filesIn(original, kind).get(0), new Random(1));
    Stores stores = new Stores();
    try (Disk disk = stores.open(original)) {
      Set<Integer> readable = readable(disk);
      assertThat(stores.faults).singleElement().asString().contains(kind + " is damaged", "verify");
      for (int number : model.keySet()) {
        if (!readable.contains(number)) {
          put(disk, header("f", number, 0), model.get(number));
        }
      }
      put(disk, "f", ENTRIES, 1);
    }
    try (Disk disk = stores.open(original)) {
      assertThat(readable(disk)).isEqualTo(model.keySet());
      assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
    }
  }

  @Test
  void aStoreThatLostBothJournalAndMirrorStartsEmptyAndSaysSo() throws IOException {
    Files.delete(filesIn(original, ".journal").get(0));
    Files.delete(filesIn(original, ".mirror").get(0));
    Stores stores = new Stores();
    try (Disk disk = stores.open(original)) {
      assertThat(readable(disk)).isEmpty();
      assertThat(put(disk, "f", 1, 10)).isEqualTo(Disk.Outcome.STORED);
    }
    assertThat(stores.faults).singleElement().asString().contains("journal and its mirror");
  }

  @Test
  void aBlobUnderAnothersNameIsNotBelieved() throws IOException {
    List<Path> blobs = filesIn(original, ".blob");
    Files.copy(blobs.get(0), blobs.get(1), StandardCopyOption.REPLACE_EXISTING);
    assertThat(surviveAndRepair(original)).isOne();
  }
}
