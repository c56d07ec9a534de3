package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.util.FileSystemUtils.deleteRecursively;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Stops the store before each write, sync, rename and deletion, and looks at what is on disk. */
class CrashPointTest {
  @TempDir Path temp;

  private Map<Integer, byte[]> model = Map.of();
  private Workload.Step current;
  private int points;

  private enum Crash {
    KILL,
    POWER_LOSS,
    POWER_LOSS_THAT_KEEPS_RANDOM_SECTORS
  }

  /** Every kind of step, over tables, blobs and the journal. */
  private static List<Workload.Step> tour() {
    List<Workload.Step> steps = new ArrayList<>();
    String script =
        "OPEN 0,PUT 1,PUT 3,PUT 4,PUT 5,PUT_BLOB 2,CLOSE 0,OPEN 0,PUT 1,REMOVE 3,PUT 2,PUT_BLOB 0,"
            + "PUT_BLOB 0,FILL 0,FILL 0,FILL 0,CLEAR_FUNCTION 1,REMOVE 0,PRUNE 0,PUT 7,CLEAR 0,PUT 8";
    for (String step : script.split(",", -1)) {
      String[] words = step.split(" ", -1);
      steps.add(
          new Workload.Step(
              Workload.Kind.valueOf(words[0]), Integer.parseInt(words[1]), 101L * steps.size()));
    }
    return steps;
  }

  @ParameterizedTest
  @EnumSource
  void noCrashLosesAResultOrUndoesARemoval(Crash crash) throws IOException {
    crashEverywhere(crash, tour(), 1);
    assertThat(points).isGreaterThan(150);
  }

  @Tag("long")
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  @ParameterizedTest
  @EnumSource
  void noCrashInALongRunLosesAResultOrUndoesARemoval(Crash crash) throws IOException {
    Stores stores = crashEverywhere(crash, Workload.steps(1, 250), 2);
    assertThat(stores.evictions).isNotEmpty();
    System.out.printf(
        "%s: %d crash points, %d evictions%n", crash, points, stores.evictions.size());
  }

  private Stores crashEverywhere(Crash crash, List<Workload.Step> steps, long seed)
      throws IOException {
    Path dir = temp.toRealPath().resolve("store");
    Stores stores = new Stores();
    FaultyFiles files = new FaultyFiles(dir);
    stores.files = files;
    Random luck = crash == Crash.POWER_LOSS_THAT_KEEPS_RANDOM_SECTORS ? new Random(seed) : null;
    Thread test = Thread.currentThread();
    files.hook =
        (action, file) -> {
          if (!Thread.currentThread().equals(test)) {
            return; // The model does not stand still for background chores.
          }
          Path image = temp.resolve("image" + points++);
          try {
            Files.createDirectories(image);
            inspect(
                crash == Crash.KILL ? Stores.copy(dir, image) : files.afterPowerLoss(image, luck),
                luck == null);
          } catch (IOException | AssertionError e) {
            throw new AssertionError(
                "crash before %s %s in %s".formatted(action, file, current), e);
          }
        };
    try (Workload workload = new Workload(stores, dir)) {
      try {
        for (Workload.Step step : steps) {
          current = step;
          workload.run(step);
          model = step.applyTo(model);
        }
      } finally {
        files.hook = (action, file) -> {};
      }
    }
    assertThat(stores.faults).isEmpty();
    return stores;
  }

  private void inspect(Path image, boolean inOrder) throws IOException {
    Stores stores = new Stores();
    stores.files = new FaultyFiles(image);
    try (Disk disk = stores.open(image, Disk.Access.READ_ONLY)) {
      Workload.check(disk, model, current, inOrder);
      // Sectors that arrive out of order leave holes, but only where nothing was synced.
      assertThat(disk.inventory().verify(false, checked -> {}).problems())
          .allMatch(problem -> !inOrder && !problem.matches(".*\\.(table|blob) .*"));
    }
    Workload.checkLeftoversGo(stores, image);
    deleteRecursively(image);
  }

  @Test
  void quickResultsAreSyncedOnceTheyAddUpTo100Milliseconds() throws IOException {
    Path dir = temp.toRealPath().resolve("store");
    Stores stores = new Stores();
    FaultyFiles files = new FaultyFiles(dir);
    stores.files = files;
    try (Disk disk = stores.open(dir)) {
      for (int i = 0; i < 13; i++) {
        put(disk, header("f", i, 20_000_000), value(i, 10));
      }
      try (Disk after = new Stores().open(files.afterPowerLoss(temp.resolve("image"), null))) {
        assertThat(after.inventory().usage().get("f").entries()).isEqualTo(10);
      }
    }
  }

  @Test
  void aRemovalSurvivesAPowerLossThatAlsoRuinsTheJournal() throws IOException {
    Path dir = temp.toRealPath().resolve("store");
    Stores stores = new Stores();
    FaultyFiles files = new FaultyFiles(dir);
    stores.files = files;
    try (Disk disk = stores.open(dir)) {
      put(disk, "f", 1, 10);
      put(disk, "f", 2, 10);
    }
    try (Disk disk = stores.open(dir)) {
      disk.remove("f", Stores.key(1));
      Path image = files.afterPowerLoss(temp.resolve("image"), null);
      Files.write(Stores.filesIn(image, ".journal").get(0), new byte[0]);
      try (Disk after = new Stores().open(image, Disk.Access.READ_ONLY)) {
        assertThat(Stores.read(after, 1)).isNull();
        assertThat(Stores.read(after, 2)).isEqualTo(value(2, 10));
      }
    }
  }
}
