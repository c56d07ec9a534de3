package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.bytesIn;
import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Payload;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EvictionTest {
  private static final long LIMIT = 300_000;
  private static final long HOUR = 3_600_000_000_000L;

  @TempDir Path dir;
  private final Stores stores = new Stores();

  @BeforeEach
  void skipSyncing() {
    stores.files = new FaultyFiles(dir);
  }

  @AfterEach
  void nothingWentWrong() {
    assertThat(stores.faults).isEmpty();
  }

  private static void putSlow(Disk disk, int number, int size) throws IOException {
    put(disk, header("f", number, Stores.SLOW), value(number, size));
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 5000, 120_000})
  void theFilesStayWithinTheLimit(int maxSize) throws IOException {
    Random random = new Random(maxSize);
    long limit = maxSize == 10 ? 20_000 : LIMIT;
    try (Disk disk = stores.open(dir, limit)) {
      for (int number = 0; number < (maxSize == 120_000 ? 60 : 500); number++) {
        put(
            disk,
            header("f", number, random.nextInt(1_000_000)),
            value(1, random.nextInt(maxSize)));
        Optional.ofNullable(disk.get(key(random.nextInt(number + 1)))).ifPresent(disk::used);
        assertThat(disk.inventory().sizeOnDisk()).isLessThanOrEqualTo(limit);
        assertThat(disk.inventory().usage().get("f").entries() + stores.evictions.size())
            .isEqualTo(number + 1);
      }
    }
    assertThat(bytesIn(dir)).isBetween(limit / 2, limit);
  }

  @Test
  void aResultOfAnHourOutlivesAThousandOf200Milliseconds() throws IOException {
    try (Disk disk = stores.open(dir, LIMIT)) {
      put(disk, header("f", 0, HOUR), value(0, 3000));
      for (int number = 1; number <= 1000; number++) {
        putSlow(disk, number, 3000);
      }
      assertThat(stores.evictions).hasSizeGreaterThan(900);
      assertThat(read(disk, 0)).isEqualTo(value(0, 3000));
      assertThat(disk.get(key(1))).isNull();
      assertThat(disk.get(key(1000))).isNotNull();
    }
  }

  @Test
  void dearResultsThatNearlyFillTheStoreAreNotEvictedToMakeRoomForCheapOnes() throws IOException {
    try (Disk disk = stores.open(dir, LIMIT)) {
      for (int number = 0; number < 92; number++) {
        put(disk, header("dear", number, HOUR), value(0, 3000));
      }
      for (int number = 100; number < 200; number++) {
        putSlow(disk, number, 3000);
      }
      assertThat(disk.inventory().usage().get("dear").entries()).isEqualTo(92);
    }
  }

  @Test
  void expiredGoFirstThenSupersededThenTheCheapestPerByte() throws IOException {
    long now = stores.clock.millis();
    stores.superseded = header -> header.revision() == 1;
    try (Disk disk = stores.open(dir)) {
      disk.updateNote("f", key(-1), old -> value(0, 10));
      put(disk, new Header(key(0), "f", 7, now, HOUR, now), value(0, 5000));
      put(disk, new Header(key(1), "f", 1, now, HOUR, Header.NEVER), value(0, 5000));
      putSlow(disk, 2, 20_000);
      putSlow(disk, 3, 5000);
      putSlow(disk, 4, 20_000);
      put(disk, new Header(key(5), "f", 7, now, HOUR, now + 1), value(0, 5000));
      for (int hit = 0; hit < 10; hit++) {
        disk.used(disk.get(key(4)));
      }
    }
    try (Disk disk = stores.open(dir)) {
      for (int number = 0; number < 6; number++) {
        long target = disk.inventory().sizeOnDisk() - 1000;
        Usage preview = disk.inventory().shrinkTo(target, true);
        assertThat(disk.get(key(number))).isNotNull();
        assertThat(disk.inventory().shrinkTo(target, false)).isEqualTo(preview);
        assertThat(stores.evictions).extracting(Header::key).containsExactly(key(number));
        assertThat(disk.inventory().sizeOnDisk()).isLessThanOrEqualTo(target);
        stores.evictions.clear();
      }
      assertThat(disk.note(key(-1))).isNotNull();
      assertThat(disk.maxBytes()).isEqualTo(10L << 30);
    }
  }

  @Test
  void anEntryInUseStaysAndAnIdleDearerOneAgesOut() throws IOException {
    try (Disk disk = stores.open(dir, LIMIT)) {
      putSlow(disk, 0, 3000);
      put(disk, header("f", 1, 3 * Stores.SLOW), value(1, 3000));
      for (int number = 2; number < 700; number++) {
        disk.used(disk.get(key(0)));
        putSlow(disk, number, 3000);
      }
      assertThat(disk.get(key(0))).isNotNull();
      assertThat(disk.get(key(1))).isNull();
    }
  }

  @Test
  void aResultAboveTheLimitIsRefusedEarlyAndEvictsNothing() throws IOException {
    try (Disk disk = stores.open(dir, LIMIT)) {
      putSlow(disk, 0, 100);
      Payload endless =
          out -> {
            try {
              while (true) {
                out.write(new byte[1000]);
              }
            } catch (IOException e) {
              throw new UncheckedIOException(e); // As a serializer might.
            }
          };
      assertThat(disk.put(header("f", 1, HOUR), endless, disk.mark()))
          .isEqualTo(Disk.Outcome.TOO_LARGE);
      assertThat(filesIn(dir, ".part")).isEmpty();
      assertThat(stores.evictions).isEmpty();

      put(disk, header("f", 2, HOUR), value(2, 290_000));
      assertThat(read(disk, 2)).isEqualTo(value(2, 290_000));
    }
  }

  @Test
  void notesAndReplacedEntriesAreBoundedToo() throws IOException {
    try (Disk disk = stores.open(dir, LIMIT)) {
      for (int number = 0; number < 400; number++) {
        disk.updateNote("", key(1000 + number), old -> value(1, 2000));
        put(disk, header("f", number % 10, HOUR), value(number, 2000));
        assertThat(disk.inventory().sizeOnDisk()).isLessThanOrEqualTo(LIMIT);
      }
      assertThat(disk.inventory().usage().get("f").entries()).isEqualTo(10);
    }
  }

  @Test
  void storesAndThreadsThatEvictAtOnceKeepTheLimitAndTheDearEntries() throws Exception {
    ExecutorService pool = Executors.newFixedThreadPool(4);
    try (Disk one = stores.open(dir, LIMIT);
        Disk other = stores.open(dir)) {
      put(one, header("dear", -1, HOUR), value(-1, 3000));
      List<Callable<Disk.Outcome>> puts = new ArrayList<>();
      for (int i = 0; i < 400; i++) {
        int number = i;
        puts.add(
            () ->
                put(number % 2 == 0 ? one : other, "f", number, number % 20 == 0 ? 40_000 : 4000));
      }
      for (Future<Disk.Outcome> outcome : pool.invokeAll(puts)) {
        assertThat(outcome.get()).isEqualTo(Disk.Outcome.STORED);
      }
      assertThat(one.inventory().usage().get("f").entries() + stores.evictions.size())
          .isEqualTo(400);
      assertThat(read(one, -1)).isEqualTo(value(-1, 3000));
    } finally {
      pool.shutdown();
    }
    assertThat(bytesIn(dir)).isBetween(LIMIT / 2, LIMIT);
  }

  @Test
  void aLowerLimitShrinksAnExistingStore() throws IOException {
    try (Disk disk = stores.open(dir)) {
      for (int number = 0; number < 100; number++) {
        put(disk, "f", number, 10_000);
      }
    }
    stores.open(dir, LIMIT).close();
    assertThat(bytesIn(dir)).isBetween(LIMIT * 8 / 10, LIMIT);
  }
}
