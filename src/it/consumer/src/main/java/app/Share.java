package app;

import dev.memostore.MemoException;
import dev.memostore.MemoStore;
import java.net.URI;
import java.nio.file.Path;

/** Asks for Redis, which this project has no client for. */
public class Share {
  public static void main(String[] args) {
    try {
      MemoStore.builder(Path.of(".memo"))
          .remote(URI.create(args[0]), "s".repeat(32))
          .open()
          .close();
    } catch (MemoException e) {
      System.out.println(e.getMessage());
    }
  }
}
