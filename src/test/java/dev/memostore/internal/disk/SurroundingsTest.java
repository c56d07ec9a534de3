package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.await;
import static dev.memostore.internal.disk.Stores.bytesIn;
import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.springframework.util.FileSystemUtils.deleteRecursively;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SurroundingsTest {
  private final Stores stores = new Stores();
  private Path dir;
  private FaultyFiles files;

  @BeforeEach
  void useTheFaultLayer(@TempDir Path temp) throws IOException {
    dir = temp.toRealPath().resolve("store");
    files = new FaultyFiles(dir);
    stores.files = files;
  }

  @AfterEach
  void noFileStaysOpenOrMapped() {
    assertThat(files.inUse()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4})
  void failuresAtRandomLoseNothingThatWasStored(int seed) throws IOException {
    Random random = new Random(seed);
    files.windows = seed % 2 == 0;
    Map<Integer, byte[]> model = Map.of();
    int failures = 0;
    try (Workload workload = new Workload(stores, dir)) {
      stores.open(dir, Workload.LIMIT).close();
      files.hook =
          (action, file) -> {
            if (random.nextInt(25) == 0) {
              throw new IOException("Input/output error");
            }
          };
      for (Workload.Step step : Workload.steps(seed, 250)) {
        try {
          workload.run(step);
          model = step.applyTo(model);
        } catch (IOException e) {
          failures++;
          model = Workload.check(workload.disk(), model, step, true);
        }
      }
      files.hook = (action, file) -> {};
    }
    assertThat(failures).isPositive();
    Workload.checkLeftoversGo(stores, dir);
    try (Disk disk = stores.open(dir)) {
      Workload.check(disk, model, new Workload.Step(Workload.Kind.OPEN, 0, 0), true);
      assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {5000, Stores.BLOB})
  void aFullDiskRefusesNewEntriesAndCanBeCleared(int size) throws IOException {
    try (Disk disk = stores.open(dir, 2 << 20)) {
      files.capacity = 700_000;
      AtomicInteger stored = new AtomicInteger();
      assertThatThrownBy(
              () -> {
                while (put(disk, "f", stored.get(), size) == Disk.Outcome.STORED) {
                  stored.incrementAndGet();
                }
              })
          .hasMessage("No space left on device");
      assertThat(stored.get() * size).isGreaterThan(500_000);
      for (int number = 0; number < stored.get(); number++) {
        assertThat(read(disk, number)).isEqualTo(value(number, size));
      }
      assertThat(filesIn(dir, ".part")).isEmpty();

      disk.clear(null);
      assertThat(bytesIn(dir)).isLessThan(1000);
      assertThat(put(disk, "f", 0, size)).isEqualTo(Disk.Outcome.STORED);
    }
  }

  @Test
  void aDiskWithoutAFreeByteCanBeCleared() throws IOException {
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 5000);
      put(disk, "f", 2, Stores.BLOB);
    }
    files.capacity = bytesIn(dir);
    try (Disk disk = stores.open(dir)) {
      disk.clear(null);
      assertThat(disk.inventory().usage()).isEmpty();
      assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
      assertThat(bytesIn(dir)).isLessThan(1000);
    }
  }

  @Test
  void aDiskThatTheJournalFilledCanBeCleared() throws IOException {
    try (Disk disk = stores.open(dir, 1 << 30)) {
      put(disk, "f", 1, 5000);
      files.capacity = bytesIn(dir);
      disk.clear(null);
      assertThat(bytesIn(dir)).isLessThan(1000);
      assertThat(disk.get(key(1))).isNull();
      assertThat(disk.maxBytes()).isEqualTo(1 << 30);
      assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
    }
  }

  @Test
  void aStoreThatCannotBeCreatedOnAFullDiskIsCreatedLater() throws IOException {
    files.capacity = 0;
    try (Disk disk = stores.open(dir, 1 << 20)) {
      assertThat(stores.faults).singleElement().asString().contains("No space left");
      assertThatThrownBy(() -> put(disk, "f", 1, 10)).isInstanceOf(IOException.class);
      files.capacity = Long.MAX_VALUE;
      assertThat(put(disk, "f", 1, 10)).isEqualTo(Disk.Outcome.STORED);
      assertThat(disk.maxBytes()).isEqualTo(1 << 20);
    }
  }

  @Test
  void aDirectoryThatTurnsReadOnlyStillServesItsEntries() throws IOException {
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 100);
      files.hook =
          (action, file) -> {
            throw new IOException("Read-only file system");
          };
      assertThatThrownBy(() -> put(disk, "f", 2, 100)).hasMessage("Read-only file system");
      assertThatThrownBy(() -> disk.clear(null)).hasMessage("Read-only file system");
      assertThat(read(disk, 1)).isEqualTo(value(1, 100));
    }
    assertThat(stores.faults).singleElement().asString().contains("Read-only file system");
    try (Disk disk = new Stores().open(dir)) {
      assertThat(read(disk, 1)).isEqualTo(value(1, 100));
    }
  }

  @Test
  void aDeletedDirectoryCountsAsClearedAndComesBackWithTheNextResult() throws Exception {
    try (Disk disk = stores.open(dir, 1 << 20)) {
      disk.settingIfAbsent("salt", value(1, 16));
      put(disk, "f", 1, 100);
      long mark = disk.mark();
      deleteRecursively(dir);
      await(() -> stores.removals.contains("null null"));
      assertThat(disk.get(key(1))).isNull();
      assertThat(disk.removedSince(mark, "f", key(1))).isTrue();
      assertThat(put(disk, "f", 2, 100)).isEqualTo(Disk.Outcome.STORED);
    }
    try (Disk disk = stores.open(dir)) {
      assertThat(read(disk, 2)).isEqualTo(value(2, 100));
      assertThat(disk.maxBytes()).isEqualTo(1 << 20);
      assertThat(disk.setting("salt")).isEqualTo(value(1, 16));
    }
  }

  @Test
  void closingDoesNotBringADeletedStoreBack() throws IOException {
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 100);
      disk.used(disk.get(key(1)));
      Disk.delete(dir);
    }
    assertThat(dir).doesNotExist();
  }

  @Test
  void aReadOnlyStoreWritesNothingAndFollowsAWriter() throws IOException {
    Stores writers = new Stores();
    List<String> changes = new CopyOnWriteArrayList<>();
    files.hook = (action, file) -> changes.add(action + " " + file);
    try (Disk reader = stores.open(dir, Disk.Access.READ_ONLY)) {
      assertThat(reader.get(key(1))).isNull();
      assertThat(dir).doesNotExist();
      Map<Path, String> before;
      try (Disk writer = writers.open(dir)) {
        put(writer, "f", 1, Stores.BLOB);
      }
      before = Stores.fingerprint(dir);
      reader.catchUp();
      assertThat(read(reader, 1)).isEqualTo(value(1, Stores.BLOB));
      reader.used(reader.get(key(1)));
      assertThat(reader.inventory().shrinkTo(0, true).entries()).isOne();
      assertThatThrownBy(() -> put(reader, "f", 2, 1)).hasMessageEndingWith("is open read-only.");
      assertThatThrownBy(() -> reader.clear(null)).hasMessageEndingWith("is open read-only.");
      assertThatThrownBy(() -> reader.inventory().verify(true, checked -> {}))
          .isInstanceOf(IOException.class);
      reader.close();
      assertThat(Stores.fingerprint(dir)).isEqualTo(before);
    }
    assertThat(changes).isEmpty();
  }

  @Test
  void onWindowsSpaceComesBackOnceTheLastReaderLetsGo() throws Exception {
    files.windows = true;
    try (Disk disk = stores.open(dir);
        Disk reader = stores.open(dir, Disk.Access.READ_ONLY)) {
      put(disk, "f", 1, Stores.BLOB);
      put(disk, "f", 2, 20_000);
      disk.clear("none");
      reader.catchUp();
      try (InputStream blob = reader.get(key(1)).open()) {
        disk.clear(null);
        reader.catchUp();
        assertThat(reader.inventory().usage()).isEmpty();
        assertThat(blob.readAllBytes()).isEqualTo(value(1, Stores.BLOB));
      }
      await(() -> disk.inventory().sizeOnDisk() < 1000);
      put(disk, "f", 3, 10);
      reader.catchUp();
      assertThat(read(reader, 3)).isEqualTo(value(3, 10));
    }
    assertThat(stores.faults).isEmpty();
  }

  @Test
  void interruptsFailNothingAndKeepTheFlag() throws Exception {
    Stores real = new Stores();
    CompletableFuture<Boolean> flagKept = new CompletableFuture<>();
    Thread worker =
        new Thread(
            () -> {
              Thread.currentThread().interrupt();
              try (Workload workload = new Workload(real, dir)) {
                Map<Integer, byte[]> model = Map.of();
                boolean kept = true;
                for (Workload.Step step : Workload.steps(1, 150)) {
                  workload.run(step);
                  model = step.applyTo(model);
                  kept &= Thread.currentThread().isInterrupted();
                  if (step.kind() != Workload.Kind.CLOSE) {
                    Workload.check(workload.disk(), model, step, true);
                  }
                }
                flagKept.complete(kept);
              } catch (IOException | RuntimeException | AssertionError e) {
                flagKept.completeExceptionally(e);
              }
            });
    worker.start();
    while (worker.isAlive()) {
      worker.interrupt();
      LockSupport.parkNanos(100_000);
    }
    assertThat(flagKept.get()).isTrue();
    assertThat(real.faults).isEmpty();
  }

  @Test
  void closingWhileOthersReadAndWriteKeepsWhatWasStored() throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(4);
    for (int round = 0; round < 10; round++) {
      Disk disk = stores.open(dir, 2 << 20);
      disk.clear(null);
      Queue<Integer> stored = new ConcurrentLinkedQueue<>();
      AtomicInteger next = new AtomicInteger();
      List<Future<?>> workers = new ArrayList<>();
      for (int thread = 0; thread < 4; thread++) {
        workers.add(pool.submit(() -> putAndReadUntilClosed(disk, next, stored)));
      }
      await(() -> stored.size() >= 150);
      disk.close();
      for (Future<?> worker : workers) {
        worker.get();
      }
      try (Disk reopened = stores.open(dir)) {
        assertThat(stored).allMatch(n -> Arrays.equals(read(reopened, n), value(n, 1000)));
      }
    }
    pool.shutdown();
    assertThat(stores.faults).isEmpty();
  }

  private static void putAndReadUntilClosed(Disk disk, AtomicInteger next, Queue<Integer> stored) {
    try {
      while (true) {
        int number = next.getAndIncrement() % 1000;
        put(disk, "f", number, 1000);
        stored.add(number);
        for (int other = 0; other < 20; other++) {
          assertThat(read(disk, other)).isIn(null, value(other, 1000));
        }
      }
    } catch (IOException e) {
      assertThat(e).hasMessageEndingWith("is closed.");
    }
  }
}
