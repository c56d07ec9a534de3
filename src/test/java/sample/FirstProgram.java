package sample;

import dev.memostore.Memo1;
import dev.memostore.Memo2;
import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import dev.memostore.NotKey;
import dev.memostore.spring.MemoCacheManager;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntSupplier;
import org.springframework.cache.Cache;

/**
 * A program of the first release, with every way in. The sample of format 1 holds its class files
 * and its store, and those must keep running and hitting. Editing this source changes neither.
 */
public final class FirstProgram {
  enum Zone {
    HOME(0),
    ABROAD(20);

    final int duty;

    Zone(int duty) {
      this.duty = duty;
    }
  }

  static final class Tariff {
    final Map<String, Integer> prices = new HashMap<>();
    int[] steps = {1, 10};
  }

  record Order(String item, Zone zone, Set<Integer> sizes) {}

  /** Public, as a service's would be. */
  public interface Pricing {
    @Memoize(ttl = "6h", version = "2")
    int price(Order order, @NotKey Object note);
  }

  static final class ListPricing implements Pricing {
    int discount = 1;

    @Override
    public int price(Order order, Object note) {
      return TARIFF.prices.get(order.item()) * TARIFF.steps[1] + order.zone().duty - discount;
    }
  }

  static class Solver {
    private final int base;

    Solver(int base) {
      this.base = base;
    }

    @Memoize
    long solve(int n) {
      return n == 0 ? base : 2 * solve(n - 1);
    }
  }

  private static final Tariff TARIFF = new Tariff();

  private FirstProgram() {}

  /** Prints its results, and then its number of misses. */
  public static void main(String[] args) throws IOException {
    TARIFF.prices.putAll(Map.of("tea", 3, "rice", 2));
    Clock clock = Clock.fixed(Instant.parse("2030-01-01T00:00:00Z"), ZoneOffset.UTC);
    try (MemoStore store =
        MemoStore.builder(Path.of("program")).threshold(Duration.ZERO).clock(clock).open()) {
      Order order = new Order("tea", Zone.ABROAD, Set.of(1, 2, 3));
      Pricing pricing = store.wrap(Pricing.class, new ListPricing());
      Memo2<Path, Integer, String> head =
          store.named("head").function2((file, n) -> Files.readString(file).substring(0, n));
      Memo1<Integer, Long> fib =
          store
              .named("fib")
              .recursive((self, n) -> n < 2 ? n : self.apply(n - 1) + self.apply(n - 2));
      Cache cache = new MemoCacheManager(store).getCache("spring");
      List<Object> results =
          List.of(
              pricing.price(order, new Object()),
              store.create(Solver.class, 3).solve(4),
              head.apply(Path.of("input.txt"), 2),
              store.call(() -> fib.apply(10) + pricing.price(order, "")),
              store.lazy(() -> List.of(order.zone(), order.item())).get(),
              store.call(() -> supplierOf(order.sizes().size())).getAsInt(),
              cache.get("key", () -> "cached"));
      System.out.println(results);
      System.out.println(store.stats().misses());
    }
  }

  private static IntSupplier supplierOf(int n) {
    return (IntSupplier & Serializable) () -> n + 1;
  }
}
