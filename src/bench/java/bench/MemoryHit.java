package bench;

import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.LoadingCache;
import dev.memostore.Memo2;
import dev.memostore.MemoStore;
import java.io.IOException;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Two ints to a string, among 1,024 entries. Both caches are bounded. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class MemoryHit {
  record Key(int a, int b) {}

  private MemoStore store;
  private Memo2<Integer, Integer, String> function;
  private LoadingCache<Key, String> cache;
  private int next;

  static String compute(int a, int b) {
    return a + "/" + b;
  }

  @Setup
  public void open() throws IOException {
    store = MemoStore.open(Data.empty("memory"));
    function = store.named("compute").function2(MemoryHit::compute);
    cache = Caffeine.newBuilder().maximumSize(1_000_000).build(key -> compute(key.a(), key.b()));
  }

  @Benchmark
  public String memostore() {
    int n = next++ & 1023;
    return function.apply(n, 1000 + n);
  }

  @Benchmark
  public String caffeine() {
    int n = next++ & 1023;
    return cache.get(new Key(n, 1000 + n));
  }

  @TearDown
  public void close() {
    store.close();
  }
}
