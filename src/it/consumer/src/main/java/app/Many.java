package app;

import dev.memostore.MemoStore;
import java.nio.file.Path;
import java.time.Duration;

/** Stores enough results for the store to write tables, which need MapDB. */
public class Many {
  public static void main(String[] args) {
    int count = Integer.parseInt(args[0]);
    try (MemoStore store = MemoStore.builder(Path.of(".memo")).threshold(Duration.ZERO).open()) {
      for (int i = 0; i < count; i++) {
        int n = i;
        store.call(() -> "result " + n);
      }
      System.out.println(store.stats().hits() + " hits");
    }
  }
}
