package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Tag("long")
class HugeResultTest {
  private static final int ROWS = 12_288;
  private static final int COLUMNS = 32_768;

  static final class Job {
    static long[][] table() {
      long[][] table = new long[ROWS][COLUMNS];
      Arrays.setAll(table, row -> fill(table[row], row));
      return table;
    }

    private static long[] fill(long[] cells, int row) {
      Arrays.setAll(cells, column -> (long) row * COLUMNS + column);
      return cells;
    }

    public static void main(String[] args) {
      try (MemoStore store = MemoStore.open(Path.of(args[0]))) {
        long sum =
            Arrays.stream(store.call(Job::table)).mapToLong(row -> Arrays.stream(row).sum()).sum();
        System.out.println(sum + " " + store.stats().writes() + " " + store.stats().diskHits());
      }
    }
  }

  @Test
  void threeGibibytesAreStoredAndRestoredWith64MebibytesToSpare(@TempDir Path directory) {
    ProcessBuilder job = ChildJvm.command(Job.class, directory);
    job.command().addAll(1, List.of("-Xmx" + (3072 + 64) + "m", "-Xmn16m"));
    long cells = (long) ROWS * COLUMNS;
    long sum = cells * (cells - 1) / 2;
    assertThat(ChildJvm.run(job).succeeded().lines()).containsExactly(sum + " 1 0");
    assertThat(ChildJvm.run(job).succeeded().lines()).containsExactly(sum + " 0 1");
  }
}
