package examples;

import dev.memostore.MemoStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** A job that writes a file: run, skipped, and run again once the store's files are deleted. */
public final class PrimesFile {
  private PrimesFile() {}

  public static void main(String[] args) throws IOException {
    Path work = Files.createDirectories(Path.of(args.length > 0 ? args[0] : "target/primes"));
    Path storeDirectory = work.resolve(".memo");
    Path primes = work.resolve("primes.txt");

    MemoStore.delete(storeDirectory);
    export(storeDirectory, primes);
    export(storeDirectory, primes);
    MemoStore.delete(storeDirectory);
    System.out.println("Deleted the store");
    export(storeDirectory, primes);
  }

  private static void export(Path storeDirectory, Path primes) throws IOException {
    try (MemoStore store = MemoStore.open(storeDirectory)) {
      store
          .named("primes")
          .threshold(Duration.ZERO)
          .outputs(primes)
          .run(() -> writePrimes(100_000, primes));
      System.out.println((store.stats().hits() > 0 ? "Skipped " : "Wrote ") + primes.getFileName());
    }
  }

  private static void writePrimes(int below, Path file) throws IOException {
    List<String> primes =
        IntStream.range(2, below)
            .filter(n -> IntStream.rangeClosed(2, (int) Math.sqrt(n)).noneMatch(d -> n % d == 0))
            .mapToObj(Integer::toString)
            .toList();
    Files.write(file, primes);
  }
}
