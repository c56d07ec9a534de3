package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.read;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.journal.Journal;
import dev.memostore.internal.disk.table.Item;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A seeded series of changes to a store, and a model of what the store must then hold. Its entries
 * are worth an hour each, so they are synced at once and outrank the filler that forces evictions.
 */
final class Workload implements AutoCloseable {
  static final long LIMIT = 1 << 20;

  private static final int KEYS = 40;
  private static final long HOUR = 3_600_000_000_000L;
  private static final int FILLER_SIZE = 30_000;

  enum Kind {
    OPEN,
    PUT,
    PUT_BLOB,
    FILL,
    REMOVE,
    CLEAR_FUNCTION,
    CLEAR,
    PRUNE,
    SHRINK,
    CLOSE
  }

  /** A change of one entry, or of those like it. The seed decides a new value. */
  record Step(Kind kind, int number, long seed) {
    Map<Integer, byte[]> applyTo(Map<Integer, byte[]> before) {
      Map<Integer, byte[]> after = new HashMap<>(before);
      switch (kind) {
        case PUT, PUT_BLOB -> after.put(number, payload());
        case REMOVE -> after.remove(number);
        case CLEAR_FUNCTION -> after.keySet().removeIf(other -> other % 3 == number % 3);
        case CLEAR -> after.clear();
        case PRUNE -> after.values().removeIf(value -> value.length % 3 == number % 3);
        case OPEN, FILL, SHRINK, CLOSE -> {}
      }
      return after;
    }

    byte[] payload() {
      return value(seed, kind == Kind.PUT_BLOB ? Stores.BLOB : Math.floorMod(seed, 3000));
    }
  }

  private final Stores stores;
  private final Path directory;
  private Disk disk;

  Workload(Stores stores, Path directory) {
    this.stores = stores;
    this.directory = directory;
  }

  static List<Step> steps(long seed, int count) {
    Random random = new Random(seed * 7919);
    List<Step> steps = new ArrayList<>();
    while (steps.size() < count) {
      boolean closed = steps.isEmpty() || steps.get(steps.size() - 1).kind() == Kind.CLOSE;
      Kind kind = closed ? Kind.OPEN : pick(random.nextInt(200));
      // Few keys have blobs, so that the entries that must stay take far less than the limit.
      steps.add(
          new Step(kind, random.nextInt(kind == Kind.PUT_BLOB ? 3 : KEYS), random.nextLong()));
    }
    return steps;
  }

  private static Kind pick(int chance) {
    int[] weights = {0, 70, 10, 80, 20, 4, 1, 4, 3, 8};
    int kind = 0;
    for (int rest = chance; rest >= weights[kind]; kind++) {
      rest -= weights[kind];
    }
    return Kind.values()[kind];
  }

  Disk disk() {
    return disk;
  }

  void run(Step step) throws IOException {
    String function = "f" + step.number() % 3;
    switch (step.kind()) {
      case OPEN -> disk = stores.open(directory, LIMIT);
      case PUT, PUT_BLOB -> {
        put(disk, header(function, step.number(), HOUR), step.payload());
        Optional.ofNullable(disk.get(key(step.number()))).ifPresent(disk::used);
      }
      case FILL -> put(disk, "filler", KEYS + Math.floorMod(step.seed(), 100_000), FILLER_SIZE);
      case REMOVE -> disk.remove(function, key(step.number()));
      case CLEAR_FUNCTION -> disk.clear(function);
      case CLEAR -> disk.clear(null);
      case PRUNE -> disk.inventory().removeIf(entry -> entry.size() % 3 == step.number() % 3);
      case SHRINK -> disk.inventory().shrinkTo(LIMIT / 2, false);
      case CLOSE -> disk.close();
    }
  }

  /**
   * Checks a store against the model, given that a step may have been cut short.
   *
   * @param replacementIsAtomic false if an entry may be missing while it is being replaced
   * @return what the store holds
   */
  static Map<Integer, byte[]> check(
      Disk disk, Map<Integer, byte[]> before, Step unfinished, boolean replacementIsAtomic) {
    Map<Integer, byte[]> after = unfinished.applyTo(before);
    Map<Integer, byte[]> found = new HashMap<>();
    disk.catchUp();
    for (int number = 0; number < KEYS; number++) {
      byte[] value = read(disk, number);
      boolean changing = !Arrays.equals(before.get(number), after.get(number));
      assertThat(
              Arrays.equals(value, before.get(number))
                  || Arrays.equals(value, after.get(number))
                  || (value == null && changing && !replacementIsAtomic))
          .as("entry %d is as before or after %s; present: %s", number, unfinished, value != null)
          .isTrue();
      if (value != null) {
        found.put(number, value);
      }
    }
    AtomicLong listed = new AtomicLong();
    disk.inventory().forEach(entry -> listed.incrementAndGet());
    assertThat(disk.inventory().usage().values().stream().mapToLong(Usage::entries).sum())
        .isEqualTo(listed.get());
    return found;
  }

  /** Writes to the store and closes it, after which no file may be left that it does not need. */
  static void checkLeftoversGo(Stores stores, Path directory) throws IOException {
    AtomicLong blobs = new AtomicLong();
    try (Disk disk = stores.open(directory, LIMIT)) {
      put(disk, "filler", KEYS, 10);
      disk.inventory().forEach(entry -> blobs.addAndGet(entry.size() > Item.MAX_INLINE ? 1 : 0));
    }
    assertThat(filesIn(directory, ".tmp")).isEmpty();
    assertThat(filesIn(directory, ".journal")).hasSize(1);
    assertThat(filesIn(directory, ".mirror")).hasSize(1);
    assertThat(filesIn(directory, ".blob")).hasSize(blobs.intValue());
    try (Journal journal = new Journal(new StoreFiles(directory, new FileOps()))) {
      journal.reload();
      assertThat(filesIn(directory, ".table")).hasSameSizeAs(journal.current().state.tables);
    }
  }

  @Override
  public void close() {
    if (disk != null) {
      disk.close();
    }
  }
}
