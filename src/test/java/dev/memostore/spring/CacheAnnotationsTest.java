package dev.memostore.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import dev.memostore.NotKey;
import dev.memostore.testing.LogCapture;
import java.io.IOException;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import kotlin.coroutines.Continuation;
import org.assertj.core.api.ThrowingConsumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.cache.CacheManager;
import org.springframework.cache.annotation.CacheConfig;
import org.springframework.cache.annotation.CacheEvict;
import org.springframework.cache.annotation.CachePut;
import org.springframework.cache.annotation.Cacheable;
import org.springframework.cache.annotation.CachingConfigurer;
import org.springframework.cache.annotation.EnableCaching;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.cache.interceptor.KeyGenerator;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.Environment;
import org.springframework.core.env.MapPropertySource;
import org.springframework.core.io.FileSystemResource;
import org.sqlite.SQLiteDataSource;

/** Spring's annotations with the key generator, in one context after another on one directory. */
class CacheAnnotationsTest {
  @TempDir Path temp;

  @Configuration(proxyBeanMethods = false)
  @EnableCaching
  static class Caching implements CachingConfigurer {
    @Override
    public KeyGenerator keyGenerator() {
      return new MemoKeyGenerator();
    }
  }

  /** The store comes last, as an auto-configured one does. */
  private AnnotationConfigApplicationContext start(
      Map<String, Object> properties, Class<?>... beans) {
    var context = new AnnotationConfigApplicationContext();
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("test", properties));
    context.register(Caching.class);
    context.register(beans);
    context.registerBean(
        MemoStore.class, () -> MemoStore.builder(temp).threshold(Duration.ZERO).open());
    context.registerBean("other", CacheManager.class, () -> new ConcurrentMapCacheManager());
    context.registerBean(
        "memo",
        CacheManager.class,
        () -> {
          MemoStore store = context.getBean(MemoStore.class);
          String version = (String) properties.getOrDefault("version", "");
          return new MemoCacheManager(name -> store.named(name).version(version));
        },
        definition -> definition.setPrimary(true));
    context.refresh();
    return context;
  }

  /** Returns how many calls missed. */
  private <T> long run(
      Map<String, Object> properties, Class<T> type, Consumer<T> calls, Class<?>... beans) {
    try (var context = start(properties, beans)) {
      calls.accept(context.getBean(type));
      return context.getBean(MemoStore.class).stats().misses();
    }
  }

  static class Taxes {
    @Value("${rates:1,2}")
    private String[] rates;

    int first() {
      return Integer.parseInt(rates[0]);
    }
  }

  @CacheConfig(cacheNames = "prices")
  static class Prices {
    private final List<String> log = new ArrayList<>();
    private int calls;

    @Value("${markup:10}")
    private int markup;

    @Value("${currency:EUR}")
    private String currency;

    @Autowired private Taxes taxes;

    @Cacheable
    public int price(int cost) {
      log.add("price " + calls++);
      return cost + markup + taxes.first();
    }

    @Cacheable("labels")
    public String label(int cost) {
      log.add("label " + calls++);
      return cost + " " + currency;
    }

    @CachePut
    public int discount(int cost) {
      log.add("discount");
      return cost - markup;
    }

    @Cacheable(key = "#p0")
    public int known(int cost) {
      return -1;
    }
  }

  private long run(Map<String, Object> properties, Consumer<Prices> calls) {
    return run(properties, Prices.class, calls, Prices.class, Taxes.class);
  }

  @Test
  void aChangedSettingRecomputesTheMethodsThatReadIt() {
    assertThat(
            run(
                Map.of(),
                prices -> assertThat(prices.price(1) + prices.label(1)).isEqualTo("121 EUR")))
        .isEqualTo(2);
    assertThat(
            run(
                Map.of(),
                prices -> assertThat(prices.label(1) + prices.price(1)).isEqualTo("1 EUR12")))
        .isZero();
    assertThat(
            run(
                Map.of("markup", 20),
                prices -> assertThat(prices.price(1) + prices.label(1)).isEqualTo("221 EUR")))
        .isEqualTo(1);
    assertThat(
            run(
                Map.of("markup", 20, "rates", "5"),
                prices -> assertThat(prices.price(1)).isEqualTo(26)))
        .isEqualTo(1);
  }

  @Test
  void whatAnotherMethodWroteHoldsWhileItsSettingsDo() {
    run(Map.of(), prices -> prices.discount(50));
    assertThat(
            run(
                Map.of(),
                prices -> assertThat(List.of(prices.known(50), prices.price(50))).containsOnly(40)))
        .isZero();
    run(Map.of("markup", 20), prices -> assertThat(prices.known(50)).isEqualTo(-1));
  }

  @CacheConfig(cacheNames = "regions")
  static class Regions {
    @Autowired private Environment environment;
    @Autowired private IntUnaryOperator rule;
    @Autowired @Lazy private IntSupplier late;

    @Value("${file:none}")
    private String file;

    @Value("${file:none}")
    private FileSystemResource resource;

    private final Map<String, String> added = new HashMap<>();
    private final SQLiteDataSource source = new SQLiteDataSource();

    @Autowired
    void connect(@Value("${database:a}") String database) {
      source.setUrl("jdbc:sqlite:file:" + database + "?mode=memory");
    }

    @Cacheable
    public String constant(String key) {
      return System.getProperty("shop.region");
    }

    @Cacheable
    public String asked(String key) {
      return environment.getProperty("shop.region");
    }

    @Cacheable
    public String computed(String key) {
      return environment.getProperty("shop." + key);
    }

    @Cacheable
    public String variable(String key) {
      return System.getenv(key);
    }

    @Cacheable
    public String read(String key) throws IOException {
      return Files.readString(Path.of(file));
    }

    @Cacheable(sync = true)
    public String declared(String key) throws IOException {
      MemoStore.dependsOn(Path.of(file));
      return Files.readString(Path.of(file));
    }

    @Cacheable
    public long length(String key) throws IOException {
      return resource.contentLength();
    }

    @Cacheable
    public String filled(String key) {
      return added.get(key);
    }

    @Cacheable
    public String row(String key) throws SQLException {
      try (Connection connection = source.getConnection()) {
        return connection.getMetaData().getURL();
      }
    }

    @Cacheable
    public int ruled(String key) {
      return rule.applyAsInt(1);
    }

    @Cacheable
    public int lazy(String key) {
      return late.getAsInt();
    }
  }

  record Late(int value) implements IntSupplier {
    @Override
    public int getAsInt() {
      return value;
    }
  }

  static class Parts {
    @Bean
    IntUnaryOperator rule(@Value("${step:1}") int step) {
      return n -> n + step;
    }

    @Bean
    @Lazy
    IntSupplier late(@Value("${step:1}") int step) {
      return new Late(step);
    }
  }

  private long inRegions(Map<String, Object> properties, ThrowingConsumer<Regions> calls) {
    return run(properties, Regions.class, calls, Regions.class, Parts.class);
  }

  @Test
  void aSystemPropertyThatTheCodeNamesIsASetting() {
    List<Long> misses = new ArrayList<>();
    try (LogCapture log = new LogCapture()) {
      for (String region : List.of("eu", "eu", "us")) {
        System.setProperty("shop.region", region);
        misses.add(
            inRegions(
                Map.of(),
                regions ->
                    assertThat(List.of(regions.constant("a"), regions.asked("b")))
                        .containsOnly(region)));
      }
      assertThat(misses).containsExactly(2L, 0L, 2L);
      assertThat(log.warnings()).isEmpty();
    } finally {
      System.clearProperty("shop.region");
    }
  }

  @Test
  void whatALambdaOrALazyBeanHoldsIsASetting() {
    assertThat(
            Stream.of(1, 1, 5)
                .map(
                    step ->
                        inRegions(
                            Map.of("step", step),
                            regions ->
                                assertThat(List.of(regions.ruled("a") - 1, regions.lazy("b")))
                                    .containsOnly(step))))
        .containsExactly(2L, 0L, 2L);
  }

  @Test
  void theAddressOfADatabaseIsASetting() {
    try (LogCapture log = new LogCapture()) {
      assertThat(
              Stream.of("a", "a", "b")
                  .map(
                      database ->
                          inRegions(Map.of("database", database), regions -> regions.row("a"))))
          .containsExactly(1L, 0L, 1L);
      assertThat(log.warnings()).hasSize(3).allMatch(text -> text.contains("the data behind a"));
    }
  }

  private static void useData(Regions regions) throws IOException {
    regions.computed("a");
    regions.computed("b");
    regions.variable("c");
    regions.read("d");
    regions.length("e");
    regions.filled("f");
  }

  @Test
  void whatAStampCannotCoverIsWarnedOfOnceInEachRunUntilTheCacheHasAVersion(@TempDir Path folder)
      throws IOException {
    Path file = Files.writeString(folder.resolve("rates.txt"), "1");
    for (long misses : List.of(6L, 0L)) {
      try (LogCapture log = new LogCapture()) {
        assertThat(inRegions(Map.of("file", file.toString()), CacheAnnotationsTest::useData))
            .isEqualTo(misses);
        assertThat(log.warnings())
            .map(text -> text.replaceAll(" at \\S+\\)", ""))
            .containsExactly(
                untracked("computed", "a system property whose name it computes"),
                untracked("variable", "an environment variable whose name it computes"),
                untracked("read", "the file " + file),
                untracked("length", "the content of file [" + file + "]"),
                untracked("filled", "what is put in Regions.added after the start"));
      }
    }
    try (LogCapture log = new LogCapture()) {
      inRegions(Map.of("file", file.toString(), "version", "1"), CacheAnnotationsTest::useData);
      assertThat(log.warnings()).isEmpty();
    }
  }

  @Test
  void aFileThatIsDeclaredIsTrackedAndNotWarnedOf(@TempDir Path folder) throws IOException {
    try (LogCapture log = new LogCapture()) {
      for (String content : List.of("1", "22")) {
        Path file = Files.writeString(folder.resolve("rates.txt"), content);
        inRegions(
            Map.of("file", file.toString()),
            regions -> assertThat(regions.declared("a")).isEqualTo(content));
      }
      assertThat(log.warnings()).isEmpty();
    }
  }

  private static String untracked(String method, String what) {
    return "What Regions."
        + method
        + " keeps in the cache regions outlasts a restart and may be out of date, because it uses what cannot be tracked: "
        + what
        + ". Give the cache a ttl, or a version that changes when the data does.";
  }

  @Test
  void anEntryWithoutAStampIsWarnedOfUnlessItsCacheIsFilledByHand() {
    try (LogCapture log = new LogCapture();
        var context = start(Map.of(), Prices.class, Taxes.class)) {
      context.getBean(CacheManager.class).getCache("by hand").put(1, 1);
      assertThat(
              List.of(
                  context.getBean(Prices.class).known(1), context.getBean(Prices.class).known(2)))
          .containsOnly(-1);
      assertThat(log.warnings())
          .containsExactly(
              "An entry of the cache prices outlasts edits and changed settings, since it is not known which method made it. Make its key with MemoKeyGenerator, or give the cache a ttl or a version.");
    }
  }

  @CacheConfig(cacheNames = "stock")
  static class Stock {
    @Cacheable
    public int left(String item, @NotKey IntSupplier count) {
      return count.getAsInt();
    }

    @CacheEvict
    public void sold(String item) {}

    @CachePut
    public int counted(String item) {
      return 5;
    }
  }

  @Test
  void aResultThatWasEvictedOrReplacedWhileItWasComputedIsNotKept() {
    run(
        Map.of(),
        Stock.class,
        stock -> {
          stock.left(
              "tea",
              () -> {
                stock.sold("tea");
                return 1;
              });
          stock.left("milk", () -> stock.counted(String.join("", "mi", "lk")) - 1);
          assertThat(List.of(stock.left("tea", () -> 0), stock.left("milk", () -> 0)))
              .containsExactly(0, 5);
        },
        Stock.class);
  }

  interface Queries {
    @Value("select 1")
    int query();
  }

  interface EditedQueries {
    @Value("select 2")
    int query();
  }

  @Test
  void theInterfaceCountsWhereAProxyAnswersFromItsAnnotations() throws NoSuchMethodException {
    Marked target = new Marked();
    assertThat(CodeStamps.of(target, Queries.class.getMethod("query")))
        .isNotEqualTo(CodeStamps.of(target, EditedQueries.class.getMethod("query")));
  }

  static class Marked {
    @Memoize
    public int one() {
      return 1;
    }
  }

  @Test
  void withoutBootAMemoizeThatHasNoEffectIsWarnedOf() {
    try (LogCapture log = new LogCapture()) {
      start(Map.of(), Marked.class).close();
      assertThat(log.warnings())
          .containsExactly(
              "@Memoize has no effect on calls of the bean "
                  + Marked.class.getName()
                  + ". Without Spring Boot, make the bean with store.create.");
    }
  }

  static class Outer {
    @Autowired private Prices prices;

    @Value("${extra:0}")
    private int extra;

    @Cacheable("outer")
    public int total(int cost) {
      return prices.price(cost) + extra;
    }
  }

  @Test
  void aNestedCallWithTheSameKeyObjectLeavesTheOuterEntryItsOwnStamp() {
    for (int extra : List.of(0, 100)) {
      run(
          Map.of("extra", extra),
          Outer.class,
          outer -> assertThat(outer.total(1)).isEqualTo(12 + extra),
          Outer.class,
          Prices.class,
          Taxes.class);
    }
  }

  @CacheConfig(cacheNames = "counts", cacheManager = "other")
  static class Counts {
    private int count;

    @Cacheable
    public int count(String name) {
      return ++count;
    }

    @CacheEvict(key = "#p0")
    public void forget(String name) {}
  }

  @Test
  void anotherManagersCacheGetsSpringsOwnKey() {
    run(
        Map.of(),
        Counts.class,
        counts -> {
          assertThat(List.of(counts.count("a"), counts.count("a"))).containsOnly(1);
          counts.forget("a");
          assertThat(counts.count("a")).isEqualTo(2);
        },
        Counts.class);
  }

  interface Shelf<T> {
    T find(int id);

    T renew(int id);

    T mend(int id);

    T bind(int id);
  }

  @CacheConfig(cacheNames = "titles")
  static class Titles implements Shelf<String> {
    @Override
    @Cacheable
    public String find(int id) {
      return "found";
    }

    @Override
    @CachePut
    public String renew(int id) {
      return "put";
    }

    @Override
    @CachePut
    public String mend(int id) {
      return "put";
    }

    @Override
    @CachePut
    public String bind(int id) {
      return "put";
    }
  }

  @Test
  void whatAGenericInterfacesMethodPutsIsFound() {
    for (boolean isFirst : List.of(true, false)) {
      try (var context = start(Map.of(), Titles.class)) {
        Shelf<?> shelf = context.getBean(Shelf.class);
        if (isFirst) {
          assertThat(List.of(shelf.renew(1), shelf.mend(2), shelf.bind(3))).hasSize(3);
        }
        assertThat(List.<Object>of(shelf.find(1), shelf.find(2), shelf.find(3)))
            .containsOnly("put");
      }
    }
  }

  static class Farewell implements DisposableBean {
    @Autowired private Prices prices;
    String said = "";

    @Override
    public void destroy() {
      said = prices.label(3);
    }
  }

  @Test
  void theStoreClosesAfterTheBeansThatUseIt() {
    var context = start(Map.of(), Farewell.class, Prices.class, Taxes.class);
    Farewell farewell = context.getBean(Farewell.class);
    MemoStore store = context.getBean(MemoStore.class);
    context.close();
    assertThat(farewell.said).isEqualTo("3 EUR");
    assertThatThrownBy(() -> store.named("any")).hasMessageStartingWith("The store is closed");
  }

  @Test
  void afterARestartTheUsualLoopClearsTheCachesAndNothingElse() {
    try (var context = start(Map.of(), Prices.class, Taxes.class)) {
      context.getBean(Prices.class).price(1);
      context.getBean(CacheManager.class).getCache("by hand").put(1, 1);
      context.getBean(MemoStore.class).named("no cache").call(() -> 1);
    }
    try (var context = start(Map.of(), Prices.class, Taxes.class)) {
      CacheManager manager = context.getBean(CacheManager.class);
      assertThat(manager.getCacheNames()).containsExactly("by hand", "prices");
      manager.getCacheNames().forEach(name -> manager.getCache(name).clear());
      assertThat(context.getBean(MemoStore.class).stats().entries()).isEqualTo(1);
    }
  }

  /** As Kotlin compiles a {@code suspend} function. */
  public Object suspending(String item, Continuation<String> continuation) {
    return item;
  }

  @Test
  void aContinuationIsNoPartOfTheKey() throws NoSuchMethodException {
    Method method = getClass().getMethod("suspending", String.class, Continuation.class);
    assertThat(new MemoKeyGenerator().generate(this, method, "tea", new Object())).isEqualTo("tea");
  }
}
