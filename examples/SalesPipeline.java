package examples;

import dev.memostore.LazyValue;
import dev.memostore.MemoStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Three steps, chained as lazy values. A second run reads the total alone, and one with another
 * least amount starts from the loaded sales. Arguments: {@code [LEAST_AMOUNT [FILE]]}.
 */
public final class SalesPipeline {
  private SalesPipeline() {}

  record Sale(String region, long amount) {}

  static List<Sale> load(Path file) throws IOException {
    try (Stream<String> lines = Files.lines(file)) {
      return lines
          .map(line -> line.split(",", 2))
          .map(cells -> new Sale(cells[0], Long.parseLong(cells[1])))
          .toList();
    }
  }

  public static void main(String[] args) throws IOException {
    long least = args.length > 0 ? Long.parseLong(args[0]) : 500;
    Path file = Path.of(args.length > 1 ? args[1] : "target/sales.csv");
    if (Files.notExists(file)) {
      Files.createDirectories(file.toAbsolutePath().getParent());
      Files.write(
          file,
          IntStream.range(0, 100_000).mapToObj(i -> "region " + i % 7 + "," + i % 1000).toList());
    }
    try (MemoStore store =
        MemoStore.builder(Path.of(".memo"))
            .threshold(Duration.ZERO)
            .listener(System.out::println)
            .open()) {
      LazyValue<List<Sale>> sales = store.named("load").lazy(() -> load(file));
      LazyValue<List<Sale>> large =
          store
              .named("filter")
              .lazy(() -> sales.get().stream().filter(sale -> sale.amount() >= least).toList());
      LazyValue<Long> total =
          store.named("sum").lazy(() -> large.get().stream().mapToLong(Sale::amount).sum());
      System.out.println("Total: " + total.get());
    }
  }
}
