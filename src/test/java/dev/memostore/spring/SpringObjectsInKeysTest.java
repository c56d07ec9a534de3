package dev.memostore.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.MemoException;
import dev.memostore.MemoStore;
import dev.memostore.testing.LogCapture;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.aopalliance.intercept.MethodInterceptor;
import org.aopalliance.intercept.MethodInvocation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.ObjectProvider;
import org.springframework.boot.env.RandomValuePropertySource;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.io.Resource;
import org.springframework.core.io.UrlResource;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.core.simple.JdbcClient;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.support.TransactionTemplate;

/** What the container's objects count by in the key of a function that uses them. */
class SpringObjectsInKeysTest {
  @TempDir Path temp;
  private final MemoStore store = MemoStore.inMemory();

  private List<Long> hitsAndMisses() {
    return List.of(store.stats().hits(), store.stats().misses());
  }

  public interface Rates {
    String of(String item) throws IOException;
  }

  public static class FixedRates implements Rates {
    private final int rate;

    FixedRates(int rate) {
      this.rate = rate;
    }

    @Override
    public String of(String item) {
      return item + " " + rate;
    }
  }

  public static class RatesInAFile implements Rates {
    private final String file;

    RatesInAFile(String file) {
      this.file = file;
    }

    @Override
    public String of(String item) throws IOException {
      return item + " " + Files.readString(Path.of(file));
    }
  }

  record Shouting(String mark) implements MethodInterceptor {
    @Override
    public Object invoke(MethodInvocation call) throws Throwable {
      return call.proceed() + mark;
    }
  }

  private static Rates proxyOf(Rates target, boolean ofClass, MethodInterceptor... advice) {
    ProxyFactory factory = new ProxyFactory(target);
    factory.setProxyTargetClass(ofClass);
    Stream.of(advice).forEach(factory::addAdvice);
    return (Rates) factory.getProxy();
  }

  private String price(Rates rates) throws IOException {
    return store.call(() -> rates.of("tea"));
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aProxyCountsAsItsTargetAndTheApplicationsAdvice(boolean ofClass) throws IOException {
    assertThat(price(proxyOf(new FixedRates(1), ofClass))).isEqualTo("tea 1");
    assertThat(price(proxyOf(new FixedRates(1), !ofClass))).isEqualTo("tea 1");
    assertThat(price(proxyOf(new FixedRates(2), ofClass))).isEqualTo("tea 2");
    assertThat(price(proxyOf(new FixedRates(2), ofClass, new Shouting("!")))).isEqualTo("tea 2!");
    assertThat(price(proxyOf(new FixedRates(2), ofClass, new Shouting("?")))).isEqualTo("tea 2?");
    assertThat(price(proxyOf(new FixedRates(2), ofClass, call -> "none"))).isEqualTo("none");
    assertThat(hitsAndMisses()).containsExactly(1L, 5L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aFileThatIsNamedBehindAProxyIsTracked(boolean ofClass) throws IOException {
    Path file = Files.writeString(temp.resolve("rate.txt"), "1");
    Rates rates = proxyOf(new RatesInAFile(file.toString()), ofClass);
    assertThat(List.of(price(rates), price(rates))).containsOnly("tea 1");
    Files.writeString(file, "22");
    assertThat(price(rates)).isEqualTo("tea 22");
    assertThat(hitsAndMisses()).containsExactly(1L, 2L);
  }

  @Test
  void aProxyWithoutATargetIsAServersClient() {
    Rates remote = ProxyFactory.getProxy(Rates.class, (MethodInterceptor) call -> "far");
    assertThatThrownBy(() -> price(remote))
        .isInstanceOf(MemoException.class)
        .hasMessageContaining(
            "is a "
                + Rates.class.getName()
                + ", and changes on its servers cannot be seen. Give the function a ttl");
  }

  @Test
  void aClientThatTellsNoAddressIsWarnedOfUntilThereIsAVersion() throws IOException {
    Rates remote = ProxyFactory.getProxy(Rates.class, (MethodInterceptor) call -> "far");
    try (LogCapture log = new LogCapture()) {
      store.named("versioned").version("east").call(() -> remote.of("tea"));
      assertThat(log.warnings()).isEmpty();
      store.named("expiring").ttl(Duration.ofHours(1)).call(() -> remote.of("tea"));
      assertThat(log.warnings())
          .containsExactly(
              "The function expiring uses a "
                  + Rates.class.getName()
                  + " that does not tell its address, so its results are reused with another server too. Give the function a version, and change that when you change the server.");
    }
  }

  private static Environment environmentWith(Map<String, Object> properties) {
    StandardEnvironment environment = new StandardEnvironment();
    environment.getPropertySources().addLast(new MapPropertySource("application", properties));
    return environment;
  }

  private String setting(Environment environment, String name) {
    return store.call(() -> environment.getProperty(name, "none"));
  }

  @Test
  void anEnvironmentCountsByItsConfigurationAndTheSystemPropertiesThatAreAskedFor() {
    assertThat(setting(environmentWith(Map.of("shop.tax", "7")), "shop.tax")).isEqualTo("7");
    assertThat(setting(environmentWith(Map.of("shop.tax", "9")), "shop.tax")).isEqualTo("9");
    assertThat(setting(environmentWith(Map.of()), "shop.tax")).isEqualTo("none");
    try {
      System.setProperty("shop.other", "1");
      assertThat(setting(environmentWith(Map.of("shop.tax", "7")), "shop.tax")).isEqualTo("7");
      assertThat(hitsAndMisses()).containsExactly(1L, 3L);
      System.setProperty("shop.tax", "11");
      assertThat(setting(environmentWith(Map.of("shop.tax", "7")), "shop.tax")).isEqualTo("11");
      assertThat(setting(environmentWith(Map.of()), "shop.tax")).isEqualTo("11");
    } finally {
      System.clearProperty("shop.other");
      System.clearProperty("shop.tax");
    }
  }

  @Test
  void aRandomValueInTheConfigurationCausesNoMiss() {
    StandardEnvironment environment =
        (StandardEnvironment)
            environmentWith(Map.of("instance", "${random.value}", "shop.tax", "7"));
    environment.getPropertySources().addLast(new RandomValuePropertySource());
    assertThat(List.of(setting(environment, "shop.tax"), setting(environment, "shop.tax")))
        .containsOnly("7");
    assertThat(hitsAndMisses()).containsExactly(1L, 1L);
  }

  @Test
  void placeholdersThatAFunctionResolvesItselfAreWarnedOf() {
    Environment environment = environmentWith(Map.of());
    try (LogCapture log = new LogCapture()) {
      store.call(() -> environment.resolvePlaceholders("${shop.tax:0}"));
      assertThat(log.warnings())
          .singleElement()
          .asString()
          .contains("a system property whose name it computes");
    }
  }

  private int count(JdbcTemplate jdbc, JdbcClient client) {
    return store.call(
        () ->
            jdbc.queryForObject("select count(*) from t", Integer.class)
                + client.sql("select 0").query(Integer.class).single());
  }

  @Test
  void aTemplateCountsByTheFileOfItsDatabaseAndWarnsInATransaction() {
    DataSource source = new DriverManagerDataSource("jdbc:sqlite:" + temp.resolve("shop.db"));
    JdbcTemplate jdbc = new JdbcTemplate(source);
    JdbcClient client = JdbcClient.create(source);
    jdbc.execute("create table t (n)");
    assertThat(List.of(count(jdbc, client), count(jdbc, client))).containsOnly(0);
    jdbc.execute("insert into t values (1)");
    assertThat(count(jdbc, client)).isEqualTo(1);
    assertThat(hitsAndMisses()).containsExactly(1L, 2L);
    try (LogCapture log = new LogCapture()) {
      new TransactionTemplate(new DataSourceTransactionManager(source))
          .execute(status -> count(jdbc, client));
      assertThat(log.warnings())
          .isNotEmpty()
          .allMatch(warning -> warning.contains("not yet committed"));
    }
  }

  @Test
  void aTemplateOnAnyOtherDatabaseNeedsATtlAndThenCountsByItsAddress() {
    JdbcTemplate first =
        new JdbcTemplate(new DriverManagerDataSource("jdbc:sqlite:file:a?mode=memory"));
    JdbcTemplate second =
        new JdbcTemplate(new DriverManagerDataSource("jdbc:sqlite:file:b?mode=memory"));
    assertThatThrownBy(() -> store.call(() -> first.queryForObject("select 1", Integer.class)))
        .hasMessageEndingWith(
            "captured value 1 is a org.springframework.jdbc.core.JdbcOperations, and changes in its database cannot be seen. Give the function a ttl, or a version that changes when the data does.");
    for (JdbcTemplate jdbc : List.of(first, first, second)) {
      assertThat(
              store
                  .named("one")
                  .ttl(Duration.ofHours(1))
                  .call(() -> jdbc.queryForObject("select 1", Integer.class)))
          .isEqualTo(1);
    }
    assertThat(hitsAndMisses()).containsExactly(1L, 2L);
  }

  private String contentOf(Resource resource) throws IOException {
    return store.call(() -> resource.getContentAsString(java.nio.charset.StandardCharsets.UTF_8));
  }

  @Test
  void aResourceInAFileCountsByItsContent() throws IOException {
    Path file = Files.writeString(temp.resolve("in.txt"), "one");
    assertThat(contentOf(new UrlResource(file.toUri()))).isEqualTo("one");
    Files.writeString(file, "three");
    assertThat(contentOf(new UrlResource(file.toUri()))).isEqualTo("three");
  }

  @Configuration
  static class Job {
    private final ObjectProvider<Integer> rate;
    private final ApplicationEventPublisher events;
    private final Counter runs = new SimpleMeterRegistry().counter("runs");

    Job(ObjectProvider<Integer> rate, ApplicationEventPublisher events) {
      this.rate = rate;
      this.events = events;
    }

    @Bean
    Supplier<String> name() {
      return this::toString;
    }

    int run(MemoStore store) {
      return store.call(
          () -> {
            runs.increment();
            events.publishEvent(this);
            return rate.getObject();
          });
    }
  }

  @Test
  void aConfigurationClassCountsByItsOwnFields() {
    for (int rate : List.of(1, 1, 2)) {
      try (var context = new AnnotationConfigApplicationContext()) {
        context.registerBean(Integer.class, () -> rate);
        context.register(Job.class);
        context.refresh();
        assertThat(context.getBean(Job.class).run(store)).isEqualTo(rate);
      }
    }
    assertThat(hitsAndMisses()).containsExactly(1L, 2L);
  }
}
