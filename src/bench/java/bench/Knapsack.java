package bench;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.Memo2;
import dev.memostore.MemoStore;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.SplittableRandom;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** A recursion over about a million states, from an empty memo. */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 2)
@Measurement(iterations = 5)
public class Knapsack {
  private static final int ITEMS = 300;
  private static final int ROOM = 4_600;

  private final int[] weights = new SplittableRandom(1).ints(ITEMS, 1, 60).toArray();
  private final int[] values = new SplittableRandom(2).ints(ITEMS, 1, 1000).toArray();
  private MemoStore store;
  private int expected;

  @Setup
  public void solveOnce() {
    Map<Long, Integer> memo = new HashMap<>();
    expected = best(memo, 0, ROOM);
    Data.expect("millions of states", Math.round(memo.size() / 1e5), 10);
  }

  @Setup(Level.Iteration)
  public void open() throws IOException {
    store = MemoStore.open(Data.empty("knapsack"));
  }

  @Benchmark
  public void memostore() {
    Memo2<Integer, Integer, Integer> best =
        store
            .named("best")
            .ignoreState()
            .recursive2(
                (self, item, room) -> {
                  if (item == ITEMS) {
                    return 0;
                  }
                  int without = self.apply(item + 1, room);
                  return weights[item] > room
                      ? without
                      : Math.max(
                          without, values[item] + self.apply(item + 1, room - weights[item]));
                });
    Data.expect("best value", best.apply(0, ROOM), expected);
  }

  /** The same hand-written memo on the cache that the memory tier is built on: its lower bound. */
  @Benchmark
  public void caffeine() {
    Map<Long, Integer> memo =
        Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(1L << 30)
            .<Long, Integer>weigher((key, value) -> 250)
            .build()
            .asMap();
    Data.expect("best value", best(memo, 0, ROOM), expected);
  }

  @Benchmark
  public void hashMap() {
    Data.expect("best value", best(new HashMap<>(), 0, ROOM), expected);
  }

  private int best(Map<Long, Integer> memo, int item, int room) {
    Long key = (long) item * (ROOM + 1) + room;
    Integer best = memo.get(key);
    if (best == null) {
      if (item == ITEMS) {
        best = 0;
      } else {
        int without = best(memo, item + 1, room);
        best =
            weights[item] > room
                ? without
                : Math.max(without, values[item] + best(memo, item + 1, room - weights[item]));
      }
      memo.put(key, best);
    }
    return best;
  }

  @TearDown(Level.Iteration)
  public void close() {
    store.close();
  }
}
