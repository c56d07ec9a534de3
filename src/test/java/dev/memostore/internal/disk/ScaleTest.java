package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.filesIn;
import static dev.memostore.internal.disk.Stores.header;
import static dev.memostore.internal.disk.Stores.key;
import static dev.memostore.internal.disk.Stores.put;
import static dev.memostore.internal.disk.Stores.value;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Payload;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Clock;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Runs large stores and payloads in JVMs whose heaps could not hold them. */
class ScaleTest {
  @TempDir Path dir;

  private String run(String heap, Class<?> main, long amount) {
    ChildJvm.Exit exit =
        ChildJvm.run(
                ChildJvm.java(
                    "-Xmx" + heap,
                    "-XX:TieredStopAtLevel=4",
                    "-cp",
                    ChildJvm.CLASS_PATH,
                    main.getName(),
                    dir,
                    amount))
            .succeeded();
    assertThat(exit.err()).as("warnings of the JVM").isEmpty();
    return exit.out();
  }

  @Test
  void aPayloadLargerThanTheHeapIsStreamed() {
    run("16m", LargePayload.class, 64);
  }

  @Test
  void aStoreLargerThanTheHeapIsWrittenListedAndEvicted() {
    run("40m", ManyEntries.class, 200_000);
  }

  @Test
  @Tag("long")
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void threeGigabytesAreStreamed() {
    System.out.print(run("16m", LargePayload.class, 3 * 1024));
  }

  @Test
  @Tag("long")
  @Timeout(value = 1, unit = TimeUnit.HOURS)
  void tenMillionEntriesFitInto256Megabytes() {
    System.out.print(run("256m", ManyEntries.class, 10_000_000));
  }

  private static void timed(String what, Callable<?> work) throws Exception {
    long start = System.nanoTime();
    work.call();
    System.out.printf("%s: %.3f s%n", what, (System.nanoTime() - start) / 1e9);
  }

  static final class LargePayload {
    private LargePayload() {}

    public static void main(String[] args) throws Exception {
      int megabytes = Integer.parseInt(args[1]);
      Payload payload =
          out -> {
            for (int i = 0; i < megabytes; i++) {
              out.write(value(i, 1 << 20));
            }
          };
      try (Disk disk = new Stores().open(Path.of(args[0]))) {
        timed("write", () -> disk.put(header("f", 1, Stores.SLOW), payload, disk.mark()));
      }
      try (Disk disk = new Stores().open(Path.of(args[0]));
          InputStream in = disk.get(key(1)).open()) {
        assertThat(disk.get(key(1)).size()).isEqualTo((long) megabytes << 20);
        timed("read", () -> compare(in, megabytes));
      }
    }

    private static Object compare(InputStream in, int megabytes) throws IOException {
      for (int i = 0; i < megabytes; i++) {
        assertThat(Arrays.equals(in.readNBytes(1 << 20), value(i, 1 << 20))).isTrue();
      }
      return assertThat(in.read()).isEqualTo(-1);
    }
  }

  static final class ManyEntries implements DiskListener {
    private final AtomicLong evicted = new AtomicLong();

    public static void main(String[] args) throws Exception {
      new ManyEntries().run(Path.of(args[0]), Integer.parseInt(args[1]));
    }

    private void run(Path dir, int count) throws Exception {
      Disk.Options options =
          new Disk.Options(Disk.Access.CREATE, OptionalLong.empty(), Clock.systemUTC(), this);
      try (Disk disk = Disk.open(dir, options)) {
        timed("write", () -> write(disk, count));
      }
      try (Disk disk = Disk.open(dir, options)) {
        long size = disk.inventory().sizeOnDisk();
        System.out.printf("%d bytes in %d tables%n", size, filesIn(dir, ".table").size());
        timed("list", () -> assertThat(listed(disk)).isEqualTo(count));
        timed("hit all", () -> hitAll(disk, count));
        timed("evict half", () -> disk.inventory().shrinkTo(size / 2, false));
        assertThat(disk.inventory().sizeOnDisk()).isBetween(size * 4 / 10, size / 2);
        assertThat(listed(disk)).isEqualTo(count - evicted.get());
        assertThat(disk.inventory().verify(false, checked -> {}).problems()).isEmpty();
      }
    }

    private static Object write(Disk disk, int count) throws IOException {
      for (int number = 0; number < count; number++) {
        put(disk, "f", number, 200);
      }
      return disk;
    }

    private static Object hitAll(Disk disk, int count) {
      for (int number = 0; number < count; number++) {
        disk.used(disk.get(key(number)));
      }
      return disk;
    }

    private static long listed(Disk disk) {
      AtomicLong listed = new AtomicLong();
      disk.inventory().forEach(entry -> listed.incrementAndGet());
      return listed.get();
    }

    @Override
    public void removed(String function, Key key) {}

    @Override
    public void evicted(Header header) {
      evicted.incrementAndGet();
    }

    @Override
    public void fault(String problemAndFix) {
      System.err.println(problemAndFix);
    }

    @Override
    public Predicate<Header> superseded() {
      return header -> false;
    }
  }
}
