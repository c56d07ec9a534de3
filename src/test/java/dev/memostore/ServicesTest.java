package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import com.fasterxml.jackson.databind.util.StdDateFormat;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import com.google.gson.FieldNamingPolicy;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonPrimitive;
import com.google.gson.JsonSerializationContext;
import com.google.gson.JsonSerializer;
import java.io.IOException;
import java.lang.reflect.Type;
import java.net.http.HttpClient;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.TimeZone;
import java.util.function.Supplier;
import javax.sql.DataSource;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.sqlite.SQLiteDataSource;
import tools.jackson.databind.json.JsonMapper;

/** Mappers, connections and clients as captured values and fields. */
@SuppressWarnings("NonFinalStaticField") // It is the subject.
class ServicesTest extends StoreFixture {
  public record Order(String regionName, long amount) {}

  private static final String JSON = "[{\"regionName\": \"<north>\", \"amount\": 10}]";

  /** Each service is made twice: the second must hit, although the first has filled its caches. */
  private <T> void countByConfiguration(List<Supplier<T>> services, Body.Function1<T, String> use)
      throws Exception {
    for (int round = 0; round < 2; round++) {
      reopen();
      for (Supplier<T> maker : services) {
        T service = maker.get();
        assertThat(store.call(() -> ran(use.apply(service)))).isEqualTo(use.apply(maker.get()));
      }
      assertThat(log.warnings()).isEmpty();
      assertThat(runs).hasValue(services.size());
    }
  }

  @Test
  void jacksonsMapperCountsByItsConfiguration() throws Exception {
    countByConfiguration(
        List.<Supplier<ObjectMapper>>of(
            ObjectMapper::new,
            () -> new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES),
            () ->
                new ObjectMapper()
                    .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                    .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE),
            () -> new ObjectMapper().registerModule(new JavaTimeModule()),
            () ->
                new ObjectMapper()
                    .registerModule(
                        new SimpleModule().addSerializer(long.class, ToStringSerializer.instance)),
            () ->
                new ObjectMapper()
                    .setDateFormat(
                        new StdDateFormat().withTimeZone(TimeZone.getTimeZone("Asia/Tokyo"))),
            () ->
                new ObjectMapper()
                    .setDateFormat(
                        new StdDateFormat().withTimeZone(TimeZone.getTimeZone("Asia/Dubai")))),
        mapper ->
            mapper.writeValueAsString(mapper.readValue(JSON, new TypeReference<List<Order>>() {})));
  }

  @Test
  void soDoesThatOfJacksonThree() throws Exception {
    countByConfiguration(
        List.<Supplier<JsonMapper>>of(
            JsonMapper::new,
            () ->
                JsonMapper.builder()
                    .enable(tools.jackson.databind.SerializationFeature.INDENT_OUTPUT)
                    .build()),
        mapper -> mapper.writeValueAsString(mapper.readValue(JSON, Order[].class)));
  }

  record Labelled(String label) implements JsonSerializer<Order> {
    @Override
    public JsonElement serialize(Order order, Type type, JsonSerializationContext context) {
      return new JsonPrimitive(label);
    }
  }

  @Test
  void soDoesAGson() throws Exception {
    countByConfiguration(
        List.<Supplier<Gson>>of(
            Gson::new,
            () -> new GsonBuilder().disableHtmlEscaping().create(),
            () ->
                new GsonBuilder().setFieldNamingPolicy(FieldNamingPolicy.UPPER_CAMEL_CASE).create(),
            () -> new GsonBuilder().registerTypeAdapter(Order.class, new Labelled("a")).create(),
            () -> new GsonBuilder().registerTypeAdapter(Order.class, new Labelled("b")).create()),
        gson -> gson.toJson(gson.fromJson(JSON, Order[].class)));
  }

  static Connection shared;

  private static void execute(Connection connection, String sql) throws SQLException {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    }
  }

  private static int count(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery("select count(*) from sales")) {
      rows.next();
      return rows.getInt(1);
    }
  }

  private static int count(DataSource source) throws SQLException {
    try (Connection connection = source.getConnection()) {
      return count(connection);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "?journal_mode=wal"})
  void anEmbeddedDatabaseCountsByItsFile(String options) throws SQLException {
    SQLiteDataSource source = new SQLiteDataSource();
    source.setUrl("jdbc:sqlite:" + temp.resolve("sales.db") + options);
    try (Connection connection = source.getConnection()) {
      shared = connection;
      execute(connection, "create table sales(amount)");
      for (int rows = 0; rows < 2; rows++) {
        for (int run = 0; run < 2; run++) {
          reopen();
          assertThat(store.call(() -> ran(count(connection)))).isEqualTo(rows);

          assertThat(store.call(() -> ran(count(shared)))).isEqualTo(rows);
        }
        execute(connection, "insert into sales values(1)");
      }
      assertThat(runs).hasValue(4);
      assertThat(log.warnings()).isEmpty();

      connection.setAutoCommit(false);
      store.call(() -> count(connection));
      assertThat(log.warnings()).singleElement().asString().contains("not yet committed");
    }
    for (int rows = 2; rows < 4; rows++) {
      for (int run = 0; run < 2; run++) {
        reopen();
        assertThat(store.call(() -> ran(count(source)))).isEqualTo(rows);
      }
      try (Connection connection = source.getConnection()) {
        execute(connection, "insert into sales values(1)");
      }
    }
    assertThat(runs).hasValue(6);
  }

  @Test
  void aDatabaseInMemoryIsRefusedAsAServerIs() throws SQLException {
    try (Connection connection = DriverManager.getConnection("jdbc:sqlite::memory:")) {
      assertThatThrownBy(() -> store.named("count").call(() -> count(connection)))
          .hasMessage(
              "Cannot build a key for count: captured value 1 is a java.sql.Connection, and changes in its database cannot be seen. Give the function a ttl, or a version that changes when the data does.");
    }
  }

  /** Keying a data source does not connect, so any driver's can hold these addresses. */
  private void callWith(String url) throws SQLException {
    SQLiteDataSource source = new SQLiteDataSource();
    source.setUrl(url);
    store.named("address").version("1").call(() -> ran(source.getLoginTimeout()));
  }

  @Test
  void aServerCountsByItsAddressWithoutThePassword() throws SQLException {
    List<String> urls =
        List.of(
            "jdbc:postgresql://127.0.0.1/a?user=u&password=%s&ssl=true",
            "jdbc:postgresql://127.0.0.1/b?user=u&password=%s&ssl=true",
            "jdbc:mysql://u:%s@127.0.0.1/a",
            "jdbc:sqlserver://127.0.0.1;password={%s;x};databaseName=a",
            "jdbc:oracle:thin:u/%s@127.0.0.1:1521:a");
    for (String password : List.of("first", "second")) {
      for (String url : urls) {
        callWith(url.formatted(password));
      }
    }
    assertThat(runs).hasValue(urls.size());
  }

  @Test
  void aWebClientIsRefusedUntilThereIsATtlOrAVersion() {
    for (int run = 0; run < 2; run++) {
      HttpClient client = HttpClient.newHttpClient();
      Body.Call<String, RuntimeException> body = () -> ran(client.version().name());
      assertThatThrownBy(() -> store.call(body))
          .hasMessageEndingWith(
              "is a java.net.http.HttpClient, and changes on its servers cannot be seen. Give the function a ttl, or a version that changes when the data does.");
      store.named("timed").ttl(Duration.ofHours(1)).call(body);
      store.named("versioned").version("1").call(body);
      reopen();
    }
    assertThat(runs).hasValue(2);
  }

  public interface Rates {
    @Memoize(ttl = "1h")
    String protocol();
  }

  record RemoteRates(HttpClient client) implements Rates {
    @Override
    public String protocol() {
      return client.version().name();
    }
  }

  @Test
  void theTtlOfAnAnnotationAnswersToo() {
    assertThat(store.wrap(Rates.class, new RemoteRates(HttpClient.newHttpClient())).protocol())
        .isEqualTo("HTTP_2");
    assertThat(store.stats().writes()).isOne();
  }

  static final class Tally {
    final List<String> names = new ArrayList<>();
    int count;
  }

  record Service(String name, Tally tally) {}

  @Test
  void aChangeDuringTheComputationIsNamedByItsPath() {
    Service service = new Service("a", new Tally());
    store.named("count").call(() -> service.tally().count++);
    store.named("add").call(() -> service.tally().names.add("a"));
    SummaryStatistics statistics = new SummaryStatistics();
    store
        .named("sum")
        .call(
            () -> {
              statistics.addValue(1);
              return 1;
            });
    assertThat(log.warnings())
        .satisfiesExactly(
            warning ->
                assertThat(warning)
                    .contains(
                        "captured value 1 (service.tally.count) changed during the computation. Change a copy",
                        "@NotKey. That leaves it untracked"),
            warning ->
                assertThat(warning).contains("captured value 1 (service.tally.names) changed"),
            warning ->
                assertThat(warning)
                    .contains("captured value 1 (summaryStatistics.", "keyFunction")
                    .doesNotContain("@NotKey"));
  }

  @Test
  void aPathThatIsWrittenIsToldAboutOutputs() throws IOException {
    Path report = temp.resolve("report.txt");
    store.call(() -> Files.writeString(report, "done"));
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains("the file " + report + " changed", "outputs(...)")
        .doesNotContain("copy");
  }
}
