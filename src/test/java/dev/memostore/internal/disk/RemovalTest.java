package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.await;
import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.journal.PendingEvents;
import dev.memostore.internal.disk.journal.Removal;
import dev.memostore.internal.disk.journal.RemovalLog;
import dev.memostore.internal.entry.Key;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class RemovalTest {
  @TempDir Path dir;
  private final Stores stores = new Stores();
  private final Stores others = new Stores();

  private enum Way {
    ENTRY,
    FUNCTION,
    ALL;

    void remove(Disk disk) throws IOException {
      switch (this) {
        case ENTRY -> disk.remove("f", key(1));
        case FUNCTION -> disk.clear("f");
        case ALL -> disk.clear(null);
      }
    }

    String notice() {
      return this == ALL ? "null null" : "f " + (this == ENTRY ? key(1) : null);
    }
  }

  private static Disk.Outcome finish(Disk disk, String function, int number, long mark)
      throws IOException {
    return disk.put(header(function, number, 0), out -> out.write(value(1, Stores.BLOB)), mark);
  }

  @ParameterizedTest
  @EnumSource
  void aComputationThatWasRunningDoesNotStoreItsResult(Way way) throws IOException {
    try (Disk disk = stores.open(dir);
        Disk other = others.open(dir)) {
      for (Disk remover : List.of(disk, other)) {
        long mark = disk.mark();
        way.remove(remover);
        assertThat(finish(disk, "f", 1, mark)).isEqualTo(Disk.Outcome.CLEARED);
        assertThat(filesIn(dir, ".part")).isEmpty();
        assertThat(finish(disk, "f", 2, mark) == Disk.Outcome.STORED).isEqualTo(way == Way.ENTRY);
        assertThat(finish(disk, "g", 3, mark) == Disk.Outcome.STORED).isEqualTo(way != Way.ALL);
        assertThat(finish(disk, "f", 1, disk.mark())).isEqualTo(Disk.Outcome.STORED);
      }
    }
  }

  @ParameterizedTest
  @EnumSource
  void anIdleStoreHearsOfRemovalsByOthersOnly(Way way) throws Exception {
    try (Disk disk = stores.open(dir);
        Disk other = others.open(dir)) {
      put(disk, "f", 1, 10);
      way.remove(other);
      await(() -> !stores.removals.isEmpty());
      assertThat(disk.get(key(1))).isNull();
    }
    assertThat(stores.removals).containsExactly(way.notice());
    assertThat(others.removals).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void noRemovalIsHeardWhileItsEntryCanStillBeRead(Way way) throws IOException {
    FaultyFiles files = new FaultyFiles(dir);
    stores.files = files;
    try (Disk disk = stores.open(dir);
        Journal listener = new Journal(new StoreFiles(dir, new FileOps()))) {
      put(disk, "f", 1, 10);
      listener.reload();
      files.hook =
          (action, file) -> {
            listener.catchUp();
            assertThat(listener.notices.removals.isEmpty() || listener.get(key(1)) == null)
                .isTrue();
          };
      way.remove(disk);
      assertThat(listener.notices.removals).hasSize(1);
    }
  }

  @Test
  void pruningIsHeardButSparesRunningComputations() throws Exception {
    try (Disk disk = stores.open(dir);
        Disk other = others.open(dir)) {
      put(disk, "f", 1, 10);
      long mark = disk.mark();
      assertThat(other.inventory().removeIf(entry -> true)).isEqualTo(new Usage(1, 10, 1000));
      await(() -> stores.removals.contains("f null"));
      assertThat(finish(disk, "f", 2, mark)).isEqualTo(Disk.Outcome.STORED);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 300})
  void aProcessThatSleptThroughGenerationsMissesNoRemoval(int removals) throws IOException {
    others.files = new FaultyFiles(dir);
    // A journal by itself has no watcher, like a suspended process.
    try (Disk other = others.open(dir);
        Journal sleeper = new Journal(new StoreFiles(dir, new FileOps()))) {
      sleeper.reload();
      long mark = sleeper.removals.mark();
      other.clear("g");
      for (int number = 0; number < removals; number++) {
        other.remove("f", key(number));
      }
      other.clear("h");
      sleeper.catchUp();
      for (int number = 0; number < removals; number++) {
        assertThat(sleeper.removals.since(mark, "f", key(number))).isTrue();
      }
      // Only beyond the history that the snapshot keeps does it have to assume the worst.
      assertThat(sleeper.removals.since(mark, "f", key(-1))).isEqualTo(removals > 256);
    }
  }

  @Test
  void manyRemovalsOfOneFunctionDoNotBarAnother() {
    RemovalLog removals = new RemovalLog(new PendingEvents());
    for (int number = 1; number <= 150_000; number++) {
      removals.see(new Removal(number, Removal.Scope.ENTRY, "f", new Key(number, 0, 0)), true);
    }
    assertThat(removals.since(0, "f", new Key(1, 0, 0))).isTrue();
    assertThat(removals.since(0, "g", key(1))).isFalse();
    assertThat(removals.since(removals.mark(), "f", new Key(1, 0, 0))).isFalse();
  }

  /** Removes an entry for each line that it reads, and answers when that is done. */
  static final class Remover {
    private Remover() {}

    public static void main(String[] args) throws IOException {
      try (Disk disk = new Stores().open(Path.of(args[0]))) {
        while (System.in.read() >= 0) {
          disk.remove("f", key(1));
          System.out.println(System.currentTimeMillis());
        }
      }
    }
  }

  @Test
  @Tag("long")
  void everyRemovalByAnotherProcessIsHeard() throws Exception {
    long[] delays = new long[200];
    try (Disk disk = stores.open(dir);
        ChildJvm remover = ChildJvm.start(Remover.class, dir)) {
      Random random = new Random(1);
      for (int i = 0; i < delays.length; i++) {
        int expected = i + 1;
        put(disk, "f", 1, 10);
        Thread.sleep(random.nextInt(20)); // Lands anywhere between the watcher's ticks.
        remover.send("");
        long removedAt = Long.parseLong(remover.readLine());
        await(() -> stores.removals.size() == expected);
        delays[i] = System.currentTimeMillis() - removedAt;
        assertThat(disk.get(key(1))).isNull();
      }
    }
    Arrays.sort(delays);
    System.out.printf("Removals heard after: median %d ms, most %d ms%n", delays[100], delays[199]);
  }
}
