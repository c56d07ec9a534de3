package examples;

import dev.memostore.ByName;
import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/** An annotated service. Its answer is reused for ten minutes, by later runs too. */
public class DiskUsageService {
  record Usage(long files, long bytes, Instant measuredAt) {}

  /** By name, since keying the folder's content would be more work than measuring it. */
  @Memoize(ttl = "10m", threshold = "0ms")
  Usage measure(@ByName Path folder) throws IOException {
    try (Stream<Path> tree = Files.walk(folder)) {
      long[] sizes =
          tree.filter(Files::isRegularFile).mapToLong(file -> file.toFile().length()).toArray();
      return new Usage(sizes.length, LongStream.of(sizes).sum(), Instant.now());
    }
  }

  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args.length > 0 ? args[0] : "data").toAbsolutePath();
    try (MemoStore store = MemoStore.open(Path.of(".memo"))) {
      DiskUsageService service = store.create(DiskUsageService.class);
      System.out.println(store.method(service, "measure").explain(folder));
      System.out.println(service.measure(folder));
    }
  }
}
