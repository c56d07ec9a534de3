package bench;

import dev.memostore.MemoStore;
import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * What JMH cannot measure, because it takes a cold JVM or a second process. Each prints a number.
 */
public final class NewJvm {
  private static final long WARM_UP_NANOS = 5_000_000_000L;
  private static final long MEASURE_NANOS = 4_000_000_000L;

  private NewJvm() {}

  public static void main(String[] args) throws Exception {
    System.out.println(
        switch (args[0]) {
          case "first hit" -> firstHitNanos(args[1], Path.of(args[2]));
          case "hits" -> hitsPerSecond(Path.of(args[1]), Integer.parseInt(args[2]));
          default -> bytesReadByCall(Path.of(args[1]), Path.of(args[2]));
        });
  }

  private static long firstHitNanos(String memoizer, Path directory) throws Exception {
    long start = System.nanoTime();
    try (Memoizer store = Memoizer.open(memoizer, directory)) {
      store.call(7);
      long nanos = System.nanoTime() - start;
      Data.expect("misses", store.misses(), 0);
      return nanos;
    }
  }

  private static long hitsPerSecond(Path directory, int entries) throws Exception {
    try (Memoizer store = Memoizer.open("memostore", directory)) {
      hitFor(WARM_UP_NANOS, store, entries);
      long hits = hitFor(MEASURE_NANOS, store, entries);
      // Goes on, so that a process that started later is still measured beside this one.
      hitFor(MEASURE_NANOS / 8, store, entries);
      Data.expect("misses", store.misses(), 0);
      return hits * 1_000_000_000L / MEASURE_NANOS;
    }
  }

  private static long hitFor(long nanos, Memoizer store, int entries) throws Exception {
    long hits = 0;
    for (long end = System.nanoTime() + nanos; hits % 256 != 0 || System.nanoTime() < end; hits++) {
      Data.expect(
          "length",
          store.call(ThreadLocalRandom.current().nextInt(entries)).length,
          Memoizer.VALUE_BYTES);
    }
    return hits;
  }

  /** All that the process has read, class files included, by Linux's count. */
  private static long bytesReadByCall(Path directory, Path input) throws IOException {
    try (MemoStore store = MemoStore.builder(directory).threshold(Duration.ZERO).open()) {
      store.call(() -> Files.size(input));
      return Long.parseLong(
          Files.readAllLines(Path.of("/proc/self/io")).get(0).replace("rchar: ", ""));
    }
  }

  static Process start(Object... args) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), NewJvm.class.getName()));
    Stream.of(args).forEach(arg -> command.add(arg.toString()));
    return new ProcessBuilder(command)
        .redirectError(ProcessBuilder.Redirect.appendTo(Data.ROOT.resolve("errors.log").toFile()))
        .start();
  }

  static long result(Process process) throws IOException, InterruptedException {
    try (BufferedReader out = process.inputReader()) {
      String line = out.readLine();
      Data.expect("exit code (see errors.log in " + Data.ROOT + ")", process.waitFor(), 0);
      return Long.parseLong(line);
    }
  }
}
