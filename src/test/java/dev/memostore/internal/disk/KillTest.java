package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.entry.Payload;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class KillTest {
  private static final int STEPS = 5000;
  private static final int KILLS_PER_STORE = 10;

  @TempDir Path temp;

  /** Runs a workload, and prints a line before each step. */
  static final class Victim {
    private Victim() {}

    public static void main(String[] args) throws IOException {
      // Loads the classes elsewhere first, or most kills would land in class loading.
      Stores stores = new Stores();
      try (Disk disk = stores.open(Path.of(args[1]))) {
        put(disk, "f", 0, Stores.BLOB);
      }
      Workload workload = new Workload(stores, Path.of(args[0]));
      for (Workload.Step step : Workload.steps(Long.parseLong(args[2]), STEPS)) {
        System.out.println("step");
        workload.run(step);
      }
    }
  }

  @Test
  void killsLoseNoResultAndUndoNoRemoval() throws IOException {
    kill(5);
  }

  @Test
  @Tag("long")
  @Timeout(value = 2, unit = TimeUnit.HOURS)
  void aThousandKillsLoseNoResultAndUndoNoRemoval() throws IOException {
    System.out.println("Kills by what they cut short: " + kill(1000));
  }

  private Map<String, Integer> kill(int kills) throws IOException {
    Random random = new Random(1);
    Map<String, Integer> seen = new TreeMap<>();
    Map<Integer, byte[]> model = Map.of();
    for (int round = 0; round < kills; round++) {
      Path dir = temp.resolve("store" + round / KILLS_PER_STORE);
      boolean fresh = round % KILLS_PER_STORE == 0;
      model = fresh ? Map.of() : model;
      int begun = runAndKill(dir, round, fresh ? 1 : 1 + random.nextInt(150), random);
      List<Workload.Step> steps = Workload.steps(round, begun);
      for (Workload.Step step : steps.subList(0, begun - 1)) {
        model = step.applyTo(model);
      }
      Workload.Step unfinished = steps.get(begun - 1);
      seen.merge(fresh && begun == 1 ? "CREATE" : unfinished.kind().name(), 1, Integer::sum);

      Stores stores = new Stores();
      try (Disk disk = stores.open(dir, Disk.Access.READ_ONLY)) {
        model = Workload.check(disk, model, unfinished, true);
        assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
      }
      if (round % 5 == 4) {
        Workload.checkLeftoversGo(stores, dir);
        assertThat(filesIn(dir, ".part")).isEmpty();
      }
      assertThat(stores.faults).isEmpty();
    }
    return seen;
  }

  /** Returns how many steps were begun. */
  private int runAndKill(Path dir, int seed, int afterSteps, Random random) {
    Path warmUp = temp.resolve("warm-up");
    try (ChildJvm victim = ChildJvm.start(Victim.class, dir, warmUp, seed)) {
      int begun = 0;
      for (; begun < afterSteps; begun++) {
        if (victim.readLine() == null) {
          throw new AssertionError(victim.finish().err());
        }
      }
      LockSupport.parkNanos(random.nextInt(5_000_000));
      victim.kill();
      while (victim.readLine() != null) {
        begun++;
      }
      return begun;
    }
  }

  /** Stops in the middle of a blob. */
  static final class BlobWriter {
    private BlobWriter() {}

    public static void main(String[] args) throws IOException {
      Disk disk = new Stores().open(Path.of(args[0]));
      Payload payload =
          out -> {
            out.write(value(1, 300_000));
            System.out.println("writing");
            System.in.readAllBytes();
          };
      disk.put(header("f", 1, 0), payload, disk.mark());
    }
  }

  @Test
  void anUnfinishedBlobIsCollectedOnlyOnceItsWriterIsDead() throws IOException {
    try (ChildJvm writer = ChildJvm.start(BlobWriter.class, temp)) {
      assertThat(writer.readLine()).isEqualTo("writing");
      try (Disk disk = new Stores().open(temp)) {
        disk.clear(null);
      }
      assertThat(filesIn(temp, ".part")).hasSize(1);
      writer.kill();
    }
    new Stores().open(temp).close();
    assertThat(filesIn(temp, ".part")).isEmpty();
  }
}
