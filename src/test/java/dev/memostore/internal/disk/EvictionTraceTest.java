package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.entry.Entry;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Compares the real store with models of LRU and LFU that have the same number of bytes. */
class EvictionTraceTest {
  /** What the models are charged for an entry beyond its payload. */
  private static final int OVERHEAD = 70;

  @TempDir Path dir;

  /** Zipf popularity; costs from 100 ms to 100 s and sizes from 200 B to 20 kB, log-uniform. */
  private static final class Trace {
    final long[] nanos;
    final int[] sizes;
    final int[] requests;

    Trace(int keys, int length) {
      Random random = new Random(1);
      nanos = new long[keys];
      sizes = new int[keys];
      double[] cumulative = new double[keys];
      for (int i = 0; i < keys; i++) {
        nanos[i] = (long) (1e8 * Math.pow(1000, random.nextDouble()));
        sizes[i] = (int) (200 * Math.pow(100, random.nextDouble()));
        cumulative[i] = (i == 0 ? 0 : cumulative[i - 1]) + Math.pow(i + 1, -0.8);
      }
      requests = new int[length];
      for (int i = 0; i < length; i++) {
        int found = Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[keys - 1]);
        requests[i] = found < 0 ? -found - 1 : found;
      }
    }

    long bytes() {
      return Arrays.stream(sizes).asLongStream().sum();
    }
  }

  @Test
  void lessComputeTimeIsLostThanUnderLruOrLfu() throws IOException {
    compare(new Trace(500, 4000), 10);
  }

  @Tag("long")
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  @ParameterizedTest
  @ValueSource(ints = {5, 10, 25})
  void lessComputeTimeIsLostOnALongTrace(int percent) throws IOException {
    System.out.println(compare(new Trace(4000, 40_000), percent));
  }

  private String compare(Trace computation, int percent) throws IOException {
    long limit = computation.bytes() * percent / 100;
    double store = hoursLostByStore(computation, limit);
    double lru = hoursLostByModel(computation, limit, false);
    double lfu = hoursLostByModel(computation, limit, true);
    assertThat(store).isLessThan(lru).isLessThan(lfu);
    return "Room for %d%%, hours lost: store %.1f, LRU %.1f, LFU %.1f"
        .formatted(percent, store, lru, lfu);
  }

  /** Counts only computing a result again. */
  private double hoursLostByStore(Trace computation, long limit) throws IOException {
    Set<Integer> seen = new HashSet<>();
    long lost = 0;
    Stores stores = new Stores();
    stores.files = new FaultyFiles(dir); // Spares the syncs.
    try (Disk disk = stores.open(dir, limit)) {
      for (int number : computation.requests) {
        Entry entry = disk.get(key(number));
        if (entry == null) {
          lost += seen.add(number) ? 0 : computation.nanos[number];
          // All costs are scaled alike, which keeps their order.
          put(
              disk,
              header("f", number, computation.nanos[number] / 100_000),
              new byte[computation.sizes[number]]);
        } else {
          disk.used(entry);
        }
      }
    }
    return lost / 3.6e12;
  }

  private static double hoursLostByModel(Trace computation, long limit, boolean byFrequency) {
    int[] frequency = new int[computation.sizes.length];
    int[] lastUse = new int[computation.sizes.length];
    TreeSet<Integer> cached =
        new TreeSet<>(
            Comparator.<Integer>comparingInt(number -> byFrequency ? frequency[number] : 0)
                .thenComparingInt(number -> lastUse[number]));
    long used = 0;
    long lost = 0;
    int time = 0;
    for (int number : computation.requests) {
      if (!cached.remove(number)) {
        lost += lastUse[number] == 0 ? 0 : computation.nanos[number];
        used += computation.sizes[number] + OVERHEAD;
        frequency[number] = 0;
        while (used > limit) {
          used -= computation.sizes[cached.pollFirst()] + OVERHEAD;
        }
      }
      frequency[number]++;
      lastUse[number] = ++time;
      cached.add(number);
    }
    return lost / 3.6e12;
  }
}
