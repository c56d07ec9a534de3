package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.RedisServer;
import java.io.IOException;
import java.io.NotSerializableException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GlobalStoreTest {
  private static final String SECRET = "0123456789abcdef0123456789abcdef";

  @TempDir Path temp;

  public interface Greeter {
    @Memoize
    String greet(String name);
  }

  record Polite(String word) implements Greeter, Serializable {
    @Override
    public String greet(String name) {
      return word + " " + name;
    }
  }

  /** Sends the global store's things to a file, or takes them from there, and uses them. */
  static final class Peer {
    @SuppressWarnings("unchecked")
    public static void main(String[] args) throws Exception {
      Path file = Path.of("closure");
      if (args[0].equals("send")) {
        MemoStore store = MemoStore.global();
        int factor = 6;
        Memo1<Integer, Integer> times =
            store
                .named("times")
                .version("2")
                .<Integer, Integer>function(n -> n * factor)
                .when((Predicate<Integer> & Serializable) n -> n > 0);
        try (ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(file))) {
          out.writeObject(
              List.of(
                  store,
                  store.named("sum").key(1),
                  times,
                  store.wrap(Greeter.class, new Polite("Hello"))));
        }
      }
      try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(file))) {
        List<?> parts = (List<?>) in.readObject();
        ((MemoStore) parts.get(0)).close();
        System.out.println(parts.get(0) == MemoStore.global());
        System.out.println(((Named) parts.get(1)).call(() -> 1 + 2));
        Memo1<Integer, Integer> times = (Memo1<Integer, Integer>) parts.get(2);
        System.out.println(times.apply(7) + " " + times.apply(-1) + " " + times.isStored(-1));
        System.out.println(((Greeter) parts.get(3)).greet("you"));
        System.out.println(MemoStore.global().stats().hits() + " hits");
      }
    }
  }

  private ProcessBuilder peer(String role, Map<String, String> variables, String... properties) {
    ProcessBuilder java = ChildJvm.command(Peer.class, role).directory(temp.toFile());
    java.command().addAll(1, List.of(properties));
    java.environment().putAll(variables);
    return java;
  }

  @Test
  void itsFunctionsTravelWithoutItsSettingsAndItsUploadsFinishAtExit() throws IOException {
    try (RedisServer redis = RedisServer.start()) {
      Map<String, String> variables =
          Map.of(
              "MEMOSTORE_DIR",
              "by-variable",
              "MEMOSTORE_THRESHOLD",
              "0",
              "MEMOSTORE_REMOTE_URI",
              redis.uri().toString(),
              "MEMOSTORE_REMOTE_SECRET",
              SECRET,
              "MEMOSTORE_SECRET",
              SECRET);
      assertThat(ChildJvm.run(peer("send", variables)).succeeded().lines())
          .containsExactly("true", "3", "42 -6 false", "Hello you", "0 hits");
      assertThat(
              ChildJvm.run(peer("receive", variables, "-Dmemostore.dir=by-property"))
                  .succeeded()
                  .lines())
          .containsExactly("true", "3", "42 -6 false", "Hello you", "3 hits");
    }
    assertThat(Files.readString(temp.resolve("closure"), StandardCharsets.ISO_8859_1))
        .doesNotContain(SECRET, "by-variable", "redis");
    assertThat(temp.resolve("by-property")).isDirectory();
    assertThatThrownBy(() -> MemoStore.open(temp.resolve("by-variable")))
        .hasMessageContaining("encrypted");
  }

  @Test
  void aSettingThatMakesNoSenseIsNamed() {
    assertThat(ChildJvm.run(peer("send", Map.of(), "-Dmemostore.threshold=long")).err())
        .contains("MemoException: The setting memostore.threshold (MEMOSTORE_THRESHOLD)");
    assertThat(temp.resolve(".memo")).doesNotExist();
  }

  @Test
  void anotherStoreAndItsFunctionsSayThatTheyCannotTravel() throws IOException {
    MemoStore store = MemoStore.inMemory();
    for (Object part :
        List.of(
            store,
            store.named("f"),
            store.named("f").function0(() -> 1),
            store.wrap(Greeter.class, new Polite("Hi")))) {
      ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream());
      assertThatThrownBy(() -> out.writeObject(part))
          .isInstanceOf(NotSerializableException.class)
          .hasMessageContaining("Use MemoStore.global()");
    }
  }
}
