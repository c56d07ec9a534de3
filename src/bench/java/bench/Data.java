package bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.stream.Stream;

/** The stores that the benchmarks read, filled once for each run. */
final class Data {
  static final Path ROOT = Path.of("target", "bench-data");

  private Data() {}

  static Path filled(String memoizer, int entries) throws Exception {
    Path directory = ROOT.resolve(memoizer + "-" + entries);
    if (!Files.exists(directory)) {
      try (Memoizer store = Memoizer.open(memoizer, directory)) {
        store.fill(entries);
      }
    }
    return directory;
  }

  static Path empty(String name) throws IOException {
    delete(ROOT.resolve(name));
    return Files.createDirectories(ROOT.resolve(name));
  }

  static void delete(Path directory) throws IOException {
    if (Files.exists(directory)) {
      try (Stream<Path> files = Files.walk(directory)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  static long size(Path directory) throws IOException {
    try (Stream<Path> files = Files.walk(directory)) {
      return files.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).sum();
    }
  }

  static void expect(String what, long actual, long expected) {
    if (actual != expected) {
      throw new IllegalStateException(what + ": " + actual + ", and not " + expected);
    }
  }
}
