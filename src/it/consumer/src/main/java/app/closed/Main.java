package app.closed;

import dev.memostore.MemoException;
import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import java.nio.file.Path;
import java.time.Duration;

/** Uses classes of a package that the module does not open, and prints what it is told. */
public class Main {
  static class Box {
    int size = 1;
  }

  interface Sizer {
    @Memoize
    int size();
  }

  static class One implements Sizer {
    @Override
    public int size() {
      return 1;
    }
  }

  public static void main(String[] args) {
    try (MemoStore store = MemoStore.builder(Path.of(".memo")).threshold(Duration.ZERO).open()) {
      Box box = new Box();
      switch (args[0]) {
        case "argument" -> store.call(() -> box.size);
        case "result" -> store.call(() -> new Box());
        case "wrap" -> store.wrap(Sizer.class, new One()).size();
        default -> store.create(One.class).size();
      }
    } catch (MemoException e) {
      System.err.println(e.getMessage());
    }
  }
}
