package app;

import dev.memostore.MemoStore;
import java.nio.file.Path;
import java.time.Duration;

/** Stores enough results for the store to write tables, which need MapDB. */
public class Many {
  public static void main(String[] args) {
    int count = Integer.parseInt(args[0]);
    // A small store writes its first table sooner.
    MemoStore.Builder small = MemoStore.builder(Path.of(".memo")).maxDiskBytes(4 << 20);
    try (MemoStore store = small.threshold(Duration.ZERO).open()) {
      for (int i = 0; i < count; i++) {
        int n = i;
        store.call(() -> "result " + n);
      }
      System.out.println(store.stats().hits() + " hits");
    }
  }
}
