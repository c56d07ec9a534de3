package dev.memostore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs the executable jars that Boot's plugin has made of src/it/boot. A star marks a computation.
 */
@Tag("ecosystem")
class BootIT {
  private static final String REFUSAL =
      "refused Cannot build a key for Quotes.rowsForEver: the state (this.books) is a shop.Books, and changes in its database cannot be seen. Give the function a ttl, or a version that changes when the data does.";
  private static final String WARNING =
      "A kept result of Sources.inAnyRedis may be out of date, because it uses what cannot be tracked: the network. Give the function a ttl, or a version that changes when the data does. To set a ttl, write store.named(\"x\").ttl(Duration.ofHours(6)).call(...) or @Memoize(ttl = \"6h\").";

  /**
   * What is printed in the first run, the second, one with other settings, and one with other
   * servers too.
   */
  private static final String IN_JAVA =
      """
      forecast          | * tea for 7 days  | tea for 7 days  | * tea for 14 days | tea for 14 days
      weeks             | * 1               | 1               | * 2               | 2
      titles            | * [Emma, Ulysses] | [Emma, Ulysses] | [Emma, Ulysses]   | * [Emma, Ulysses]
      fee               | * 4               | 4               | * 6               | 6
      greeting          | * Hello           | Hello           | * Hi              | * Hi
      rows              | * 2               | 2               | 2                 | * 2
      rate              | * /old/rate       | /old/rate       | /old/rate         | * /new/rate
      script            | * insert          | insert          | insert            | insert
      price             | * 13              | 13              | * 23              | 23
      evicted           | * 14              | * 14            | * 24              | * 24
      quote             | * 104             | 104             | * 106             | 106
      agreed            | 55                | 55              | 55                | 55
      owner             | * nobody          | nobody          | * Ada             | * Ada
      count             | 1                 | 1               | 1                 | 1
      REFUSAL
      hits of prices    | 0                 | 1               | 0                 | 1
      hits of counts    | 0                 | 1               | 1                 | 0
      hits of memostore | 1                 | 14              | 7                 | 8
      entity            | * Emma            | Emma            | Emma              | * Emma
      rest              | * /old/rest       | /old/rest       | /old/rest         | * /new/rest
      web               | * /old/web        | /old/web        | /old/web          | * /new/web
      mongo             | * false           | false           | false             | * false
      notes             | * false           | false           | false             | * false
      redis             | * false           | false           | false             | * false
      WARNING
      any redis false
      advised memoized  | * 210             | 210             | 220               | 220
      advised cached    | * 310             | 310             | * 320             | 320
      caller memoized   | * 110             | 110             | * 120             | 120
      caller cached     | * 110             | 110             | * 120             | 120
      """;

  private static final String IN_KOTLIN =
      """
      left              | * 3               | 3               | 3                 | 3
      * sold 4
      tariff            | * 13              | 13              | * 23              | 23
      overridden        | * false           | false           | * true            | true
      zone              | * eu              | eu              | eu                | eu
      nothing           | * null            | null            | null              | null
      * failing java.io.IOException: down
      both              | * 10              | 10              | * 20              | 20
      shared            | * [a, a, a]       | [a, a, a]       | * [a, a, a]       | [a, a, a]
      after             | * cancelled       | cancelled       | * cancelled       | cancelled
      """;

  private static final String CLIENTS =
      """
      MongoClient counts by port
      MongoTemplate counts by port database
      ReactiveMongoTemplate counts by port database
      Jedis counts by port database
      ValueOperations counts by port database
      sentinels counts by port database
      cluster counts by port
      replicas counts by port database
      DatabaseClient counts by port database
      R2dbcEntityTemplate counts by port database
      RestClient counts by port database
      RestTemplate counts by port database
      WebClient counts by port database
      placeholder counts by port database
      The function driver uses a io.r2dbc.spi.ConnectionFactory that does not tell its address, so its results are reused with another server too. Give the function a version, and change that when you change the server.
      driver counts by
      """;

  @TempDir Path temp;
  private HttpServer rates;

  @BeforeEach
  void startServer() throws IOException {
    rates = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    rates.createContext(
        "/",
        exchange -> {
          byte[] body = exchange.getRequestURI().getPath().getBytes(UTF_8);
          exchange.sendResponseHeaders(200, body.length);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    rates.start();
  }

  @AfterEach
  void stopServer() {
    rates.stop(0);
  }

  private List<String> run(String boot, Map<String, String> variables, String... args) {
    Path jar = Path.of("target/it/boot", boot, "target/shop.jar").toAbsolutePath();
    ProcessBuilder java = ChildJvm.java("-jar", jar).directory(temp.toFile());
    java.command().addAll(List.of(args));
    java.environment().putAll(variables);
    // The work here is instant, so whether a hit is reported as costly depends on the machine's
    // load.
    return ChildJvm.run(java).succeeded().lines().stream()
        .filter(line -> !line.contains("cost more than computing"))
        .map(line -> line.replaceFirst(" at \\S+\\)", ""))
        .toList();
  }

  /** A row without columns is the same in every run. */
  private static List<String> expected(String boot, int run, String ending) {
    boolean hasKotlin = boot.equals("boot4");
    String caches =
        "counts, greetings, keys, owners, payroll, prices, quotes, "
            + (hasKotlin ? "stock, tariffs, " : "")
            + "wages";
    return ("caches ["
            + (run == 1 ? "" : caches)
            + "]\n"
            + IN_JAVA
            + (hasKotlin ? IN_KOTLIN : "")
            + ending
            + "farewell bye")
        .replace("REFUSAL", REFUSAL)
        .replace("WARNING", WARNING)
        .lines()
        .map(row -> row.split(" *\\| ", -1))
        .map(
            cells ->
                cells.length == 1
                    ? cells[0]
                    : cells[run].replaceFirst("^(\\* )?", "$1" + cells[0] + " "))
        .toList();
  }

  /** The socket keeps the port from others, and refuses every connection. */
  private static String closedPort(Socket socket) throws IOException {
    socket.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0));
    return String.valueOf(socket.getLocalPort());
  }

  @ParameterizedTest
  @ValueSource(strings = {"boot3", "boot4"})
  @Timeout(value = 6, unit = TimeUnit.MINUTES)
  void theSecondRunHitsAndAnotherSettingOrServerRecomputesWhatUsesIt(String boot)
      throws IOException {
    try (Socket one = new Socket();
        Socket other = new Socket()) {
      String port = closedPort(one);
      String otherPort = closedPort(other);
      String url = "http://127.0.0.1:" + rates.getAddress().getPort();
      Map<String, String> variables =
          new HashMap<>(Map.of("SHOP_PORT", port, "SHOP_RATES", url + "/old", "AGREE", "yes"));
      assertThat(run(boot, variables)).isEqualTo(expected(boot, 1, ""));

      variables.remove("AGREE");
      variables.put("SPRING_DATA_REDIS_PASSWORD", "new");
      assertThat(run(boot, variables, port, otherPort)).isEqualTo(expected(boot, 2, CLIENTS));

      Files.writeString(
          temp.resolve("application.properties"),
          "shop.days=14\nshop.markup=20\nshop.shipping.fees.eu=6\n");
      variables.putAll(Map.of("SHOP_GREETING", "Hi", "SHOP_OWNER", "Ada"));
      assertThat(run(boot, variables)).isEqualTo(expected(boot, 3, ""));

      variables.putAll(
          Map.of(
              "SHOP_PORT",
              otherPort,
              "SHOP_RATES",
              url + "/new",
              "SPRING_DATASOURCE_URL",
              "jdbc:h2:mem:other"));
      assertThat(run(boot, variables)).isEqualTo(expected(boot, 4, ""));
    }
  }

  @Test
  void theApplicationHoldsTheSnippetsOfTheDocs() throws IOException {
    Path sources = Path.of("src/it/boot/src/main");
    List<MatchResult> snippets =
        Pattern.compile("(?ms)^```(?:properties\\R|java\\R(?=@Service))(.*?)^```")
            .matcher(Files.readString(Path.of("docs/spring.md")))
            .results()
            .toList();
    assertThat(snippets).hasSize(5);
    for (MatchResult snippet : snippets) {
      Matcher type = Pattern.compile("public class (\\w+)").matcher(snippet.group(1));
      Path file =
          sources.resolve(
              type.find()
                  ? "java/shop/" + type.group(1) + ".java"
                  : "resources/application.properties");
      assertThat(file).content().contains(snippet.group(1));
    }
  }
}
