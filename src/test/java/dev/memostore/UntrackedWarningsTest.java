package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Clock;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.Calendar;
import java.util.Date;
import java.util.GregorianCalendar;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

/** What nothing vouches for is warned of once, with its place and its fix. */
@SuppressWarnings({"JavaTimeDefaultTimeZone", "JavaUtilDate"}) // As people write it.
class UntrackedWarningsTest extends StoreFixture {
  /** The network is in reach of the code, and never used. */
  private static int fetch(String address) throws IOException {
    return address.isEmpty()
        ? 0
        : URI.create("http://127.0.0.1/" + address).toURL().openStream().read();
  }

  private Memo1<String, Integer> fetching(Named named) {
    return named.function(UntrackedWarningsTest::fetch);
  }

  @Test
  void theNetworkIsWarnedOfOnceInEachRunAlsoOnAHit() {
    fetching(store.named("rates")).apply("");
    fetching(store.named("rates")).refresh("");
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .matches(
            "A kept result of rates may be out of date, because it uses what cannot be tracked: the network at UntrackedWarningsTest.fetch\\(UntrackedWarningsTest.java:\\d+\\)\\. Give the function a ttl, or a version that changes when the data does\\. .*")
        .endsWith(
            "To set a ttl, write store.named(\"x\").ttl(Duration.ofHours(6)).call(...) or @Memoize(ttl = \"6h\").");
    reopen();
    fetching(store.named("rates")).apply("");
    assertThat(store.stats().hits()).isOne();
    assertThat(log.warnings()).hasSize(2);
  }

  @Test
  void aTtlOrVersionIsTheAnswerAlsoForCallers() throws IOException {
    fetching(store.named("a").version("1")).apply("");
    Memo1<String, Integer> inner = fetching(store.named("b").ttl(Duration.ofHours(1)));
    store.call(() -> inner.apply(""));
    store.call(() -> store.named("c").version("1").call(() -> fetch("")));
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void anAddressInAnObjectStoreThatALibraryReadsIsWarnedOf() {
    String address = "s3a://bucket/orders.csv";
    store
        .named("rows")
        .function(
            (Integer n) -> n == 0 ? 0 : tech.tablesaw.api.Table.read().csv(address).rowCount())
        .apply(0);
    assertThat(log.warnings()).singleElement().asString().contains("the network at", "ttl");
  }

  @Test
  void aDatabaseServerIsWarnedOf() throws SQLException {
    int rows =
        store
            .named("rows")
            .<Integer, Integer>function(
                n ->
                    n == 0
                        ? 0
                        : DriverManager.getConnection("jdbc:postgresql://127.0.0.1/db")
                            .getHoldability())
            .apply(0);
    assertThat(rows).isZero();
    assertThat(log.warnings()).singleElement().asString().contains("a database server at", "ttl");
  }

  @Test
  void aDateThatGetsIntoTheResultIsWarnedOf() {
    store.call(() -> LocalDate.now().isAfter(LocalDate.of(2020, 1, 1)) ? 1 : 0);
    store.named("age").call(() -> (System.currentTimeMillis() - 1_000_000) / 86_400_000);
    store.named("stamp").call(() -> "made at " + new Date());
    store
        .named("month")
        .call(() -> ChronoUnit.DAYS.between(LocalDate.now().withDayOfMonth(1), LocalDate.now()));
    store.named("year").call(() -> new GregorianCalendar(Locale.UK).get(Calendar.YEAR));

    assertThat(log.warnings())
        .hasSize(5)
        .allMatch(text -> text.contains("the current date or time"));
  }

  private static void addFooter(StringBuilder page) {
    page.append("made on ").append(LocalDate.now());
  }

  @Test
  void aDateThatIsPutIntoAnotherObjectIsWarnedOf() {
    store
        .named("chain")
        .call(
            () -> {
              StringBuilder page = new StringBuilder();
              page.append("made on ").append(LocalDate.now()).append('.');
              return page.toString();
            });
    store
        .named("helper")
        .call(
            () -> {
              StringBuilder page = new StringBuilder();
              addFooter(page);
              return page.toString();
            });
    store
        .named("calendar")
        .call(
            () -> {
              Calendar calendar = Calendar.getInstance();
              calendar.setTime(new Date());
              return calendar.get(Calendar.YEAR);
            });
    store
        .named("lambda")
        .call(
            () -> {
              Label label = day -> "on " + day;
              return label.of(LocalDate.now());
            });

    assertThat(log.warnings())
        .hasSize(4)
        .allMatch(text -> text.contains("the current date or time"));
  }

  interface Label {
    String of(LocalDate day);
  }

  private static int firstByte(InputStream in) throws IOException {
    return in.read();
  }

  @Test
  void standardInputIsWarnedOfAlsoIfAHelperReadsIt() throws IOException {
    store
        .named("input")
        .<Boolean, Integer>function(reads -> reads ? firstByte(System.in) : 0)
        .apply(false);
    store
        .named("data")
        .<Boolean, Integer>function(reads -> reads ? new DataInputStream(System.in).readInt() : 0)
        .apply(false);

    assertThat(log.warnings()).hasSize(2).allMatch(text -> text.contains("standard input at"));
  }

  @Test
  void aFolderOfResourcesIsWarnedOfAndOneResourceIsNot() throws Exception {
    store.named("one").call(() -> StoreFixture.class.getResource("StoreFixture.class") != null);
    assertThat(log.warnings()).isEmpty();

    store
        .named("all")
        .call(() -> new File(StoreFixture.class.getResource("testing").toURI()).list().length);
    store.named("packed").call(() -> Test.class.getResource("/org/junit/jupiter") != null);
    assertThat(log.warnings())
        .hasSize(2)
        .allMatch(text -> text.contains("a folder of resources at"));
  }

  private static void report(String what, long since) {
    Logger.getLogger("job")
        .fine(LocalDateTime.now() + " " + what + " took " + (System.currentTimeMillis() - since));
  }

  @Test
  void timingAndLoggingAreNoCause() {
    Instant day = Instant.EPOCH;
    store.call(
        () -> {
          long start = System.currentTimeMillis();
          Instant begun = Instant.now();
          Calendar calendar = Calendar.getInstance();
          calendar.setTime(Date.from(day));
          report("load", start);
          StringBuilder line = new StringBuilder();
          addFooter(line);
          Logger.getLogger("job").fine(line.toString());
          return List.of(
              Duration.between(begun, Instant.now()).toMillis(),
              System.currentTimeMillis() - start,
              calendar.get(Calendar.YEAR));
        });
    Clock fixed = Clock.fixed(day, ZoneOffset.UTC);
    store.named("fixed").call(() -> LocalDate.now(fixed));
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aNameThatIsReadFromAFileIsWarnedOfUnlessItIsDeclared() throws IOException {
    Path index = write("index", write("part", "a").toString());
    store
        .named("declared")
        .call(
            () -> {
              Path part = Path.of(Files.readString(index));
              MemoStore.dependsOn(part);
              return Files.readString(part);
            });
    assertThat(log.warnings()).isEmpty();
    store.named("computed").call(() -> Files.readString(Path.of(Files.readString(index))));
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains(
            "computed may be out of date",
            "a file whose name it computes at",
            "MemoStore.dependsOn(path)");
  }

  @Test
  void aComputedNameThatALibraryOpensIsWarnedOf() throws IOException {
    Path index = write("index", write("part", "a,b").toString());
    store.call(() -> tech.tablesaw.api.Table.read().csv(Files.readString(index)).columnCount());
    assertThat(log.warnings()).singleElement().asString().contains("a file whose name it computes");
  }

  @Test
  void aPathThatOnlyPassesThroughUnknownCodeIsNoCause() throws Exception {
    Path in = write("in", "a");
    store.call(
        () ->
            Files.readString(CompletableFuture.completedFuture(in).thenApply(same -> same).get()));
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void theWholeEnvironmentIsWarnedOfAndOneVariableIsNot() {
    store.named("one").call(() -> System.getenv().getOrDefault("MEMOSTORE_NOT_SET", ""));
    assertThat(log.warnings()).isEmpty();
    store.named("all").call(() -> System.getenv().size());
    assertThat(log.warnings()).singleElement().asString().contains("an environment variable");
  }
}
