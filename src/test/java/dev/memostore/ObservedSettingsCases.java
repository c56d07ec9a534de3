package dev.memostore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.Sources;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.ZoneId;
import org.junit.jupiter.api.Test;

class ObservedSettingsCases extends ObservedFixture {
  private static String name(String part) {
    return "observed." + part;
  }

  @Test
  void aPropertyWithAComputedNameCounts() throws Exception {
    assertFollows(
        dir -> System.getProperty(name("text"), "none"),
        "none",
        () -> System.setProperty(name("text"), "some"),
        "some");
    assertFollows(
        dir -> Integer.getInteger(name("number"), 0),
        0,
        () -> System.setProperty(name("number"), "1"),
        1);
  }

  @Test
  void theDefaultZoneCountsAlthoughTheJdkHasReadItLongAgo() {
    assertThat(store.call(() -> ZoneId.systemDefault().getId().isEmpty() + " " + recorded()))
        .isEqualTo("false [time zone]");
  }

  @Test
  void aPropertyThatItSetsItselfDoesNotCount() throws Exception {
    Job job =
        dir -> {
          System.setProperty(name("own"), "set");
          return System.getProperty(name("own"));
        };
    assertThat(computes(job, "set")).isTrue();
    System.clearProperty(name("own"));
    assertThat(computes(job, "set")).isFalse();
  }

  @Test
  void aVariableThatIsLookedUpInTheWholeMapCountsAlone() {
    assertThat(store.call(() -> System.getenv().getOrDefault(name("variable"), "") + recorded()))
        .isEqualTo("[observed.variable]");
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aResourceWithAComputedNameCounts() throws Exception {
    Path classes =
        Sources.of(
                """
        public class Text implements dev.memostore.Body.Call<String, Exception> {
          public static dev.memostore.Body.Call<String, Exception> BODY = () -> new Text().call();
          public String call() throws Exception {
            return new String(Text.class.getResourceAsStream("IN".toLowerCase()).readAllBytes());
          }
        }""")
            .compileTo(temp.resolve("classes"));
    write("classes/in", "old");
    try (URLClassLoader loader = Sources.load(classes)) {
      Body.Call<?, ?> body = (Body.Call<?, ?>) loader.loadClass("Text").getField("BODY").get(null);
      Memo0<?> function = store.named("resource").function0(body);
      assertThat(function.get()).isEqualTo("old");
      assertThat(function.isStored()).isTrue();
      write("classes/in", "new");
      assertThat(function.get()).isEqualTo("new");
    }
  }

  @NotKey private static Socket connection;

  @Test
  void aSocketThatWasOpenedEarlierGetsOneWarningWhichAVersionAnswers() throws Exception {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Socket socket = new Socket(server.getInetAddress(), server.getLocalPort())) {
      connection = socket;
      Body.Call<Integer, IOException> body =
          () -> {
            connection.getOutputStream().write(1);
            connection.getOutputStream().write(2);
            return 1;
          };
      store.named("answered").version("1").call(body);
      assertThat(log.warnings()).isEmpty();
      store.named("asks").call(body);
      assertThat(log.warnings())
          .singleElement()
          .asString()
          .contains("asks", "the network", "ObservedSettingsCases.java", "ttl");
    }
  }

  @Test
  void aChildProcessCountsByTheFilesThatItIsHandedOrElseGetsTheWarning() throws Exception {
    assertFollowsItsInput(
        dir ->
            new String(
                new ProcessBuilder("cat", "in")
                    .directory(dir.toFile())
                    .start()
                    .getInputStream()
                    .readAllBytes(),
                UTF_8));
    call(dir -> new ProcessBuilder("date").start().waitFor());
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains("the child process date at ObservedSettingsCases.", "dependsOn");
  }
}
