package dev.memostore.spring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.gson.JsonParser;
import dev.memostore.MemoMethod;
import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import dev.memostore.NotKey;
import dev.memostore.internal.call.NamedInternals;
import dev.memostore.testing.LogCapture;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import kotlin.coroutines.Continuation;
import kotlin.coroutines.CoroutineContext;
import kotlin.coroutines.EmptyCoroutineContext;
import kotlin.coroutines.intrinsics.IntrinsicsKt;
import org.aopalliance.intercept.MethodInterceptor;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.boot.autoconfigure.ImportAutoConfiguration;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.env.MapPropertySource;

/** Which beans Boot adds for which properties. {@code BootIT} runs a whole application. */
@Tag("ecosystem")
class AutoConfigurationTest {
  @TempDir Path temp;

  @ImportAutoConfiguration(MemoStoreAutoConfiguration.class)
  static class App {}

  static class Counter {
    @NotKey private int calls;

    @Memoize
    public int next() {
      return ++calls;
    }
  }

  private static AnnotationConfigApplicationContext start(
      Map<String, Object> properties, Consumer<AnnotationConfigApplicationContext> beans) {
    var context = new AnnotationConfigApplicationContext();
    context
        .getEnvironment()
        .getPropertySources()
        .addFirst(new MapPropertySource("test", properties));
    beans.accept(context);
    context.register(App.class);
    context.refresh();
    return context;
  }

  private Map<String, Object> withDir(Map<String, Object> others) {
    Map<String, Object> all = new HashMap<>(others);
    all.put("memostore.dir", temp.resolve("store").toString());
    return all;
  }

  @Test
  void withoutPropertiesNothingChangesAndAnIdleAnnotationIsWarnedOf() {
    try (LogCapture log = new LogCapture();
        var context = start(Map.of(), beans -> beans.register(Counter.class))) {
      assertThat(context.getBeansOfType(MemoStore.class)).isEmpty();
      assertThat(context.getBeansOfType(CacheManager.class)).isEmpty();
      assertThat(context.getBean(Counter.class)).isExactlyInstanceOf(Counter.class);
      assertThat(log.warnings())
          .singleElement()
          .asString()
          .contains("has no effect", "Set memostore.dir");
    }
  }

  @Test
  void theDirectoryGivesAStoreForTheBeansAndNoCacheManager() {
    try (var context = start(withDir(Map.of()), beans -> beans.register(Counter.class))) {
      Counter counter = context.getBean(Counter.class);
      assertThat(List.of(counter.next(), counter.next())).containsOnly(1);
      assertThat(context.getBean(MemoStore.class).method(counter, "next").invalidate()).isTrue();
      assertThat(counter.next()).isEqualTo(2);
      assertThat(context.getBeansOfType(CacheManager.class)).isEmpty();
    }
  }

  @Test
  void theApplicationsOwnBeansStay() {
    MemoStore own = MemoStore.inMemory();
    try (var context =
        start(
            withDir(Map.of("memostore.cache.enabled", true)),
            beans -> {
              beans.registerBean("own", MemoStore.class, () -> own);
              beans.registerBean("made", Counter.class, () -> own.create(Counter.class));
              beans.registerBean("plain", Counter.class);
              beans.registerBean(ConcurrentMapCacheManager.class);
            })) {
      context.getBeansOfType(Counter.class).values().forEach(Counter::next);
      assertThat(List.of(own.stats().hits(), own.stats().misses())).containsOnly(1L);
      assertThat(context.getBean(CacheManager.class)).isInstanceOf(ConcurrentMapCacheManager.class);
      assertThat(temp).isEmptyDirectory();
    }
  }

  @Test
  void otherAdviceRunsOnAHitToo() {
    List<String> advised = new ArrayList<>();
    ProxyFactory guarded = new ProxyFactory(new Counter());
    guarded.addAdvice(
        (MethodInterceptor)
            call -> {
              advised.add(call.getMethod().getName());
              return call.proceed();
            });
    try (var context =
        start(
            withDir(Map.of()),
            beans -> beans.registerBean(Counter.class, () -> (Counter) guarded.getProxy()))) {
      Counter counter = context.getBean(Counter.class);
      assertThat(List.of(counter.next(), counter.next())).containsOnly(1);
      assertThat(advised).containsExactly("next", "next");
    }
  }

  static class Totals {
    @Autowired @Lazy @NotKey private Totals self;

    @Memoize
    public int one(int n) {
      return n;
    }

    @Memoize
    public int two(int n) {
      return n;
    }

    @Memoize
    public int three(int n) {
      return n;
    }

    public int sum() {
      return one(1) + IntStream.of(2).map(this::two).sum() + self.three(3);
    }
  }

  @Test
  void aCallOnThisIsWarnedOfAndOneThroughTheProxyIsNot() {
    try (LogCapture log = new LogCapture();
        var context = start(withDir(Map.of()), beans -> beans.register(Totals.class))) {
      assertThat(log.warnings())
          .containsExactlyInAnyOrderElementsOf(
              Stream.of("one", "two")
                  .map(
                      name ->
                          "@Memoize has no effect where Totals.sum calls "
                              + name
                              + ", since a call on this does not pass the bean's proxy. Call it through the injected bean, or run with -javaagent:memostore-agent.jar.")
                  .toList());
      assertThat(context.getBean(Totals.class).sum()).isEqualTo(6);
      assertThat(context.getBean(MemoStore.class).stats().misses()).isOne();
    }
  }

  /** As Kotlin compiles a {@code suspend} function, which here is resumed by hand. */
  static class Waiting {
    static final List<Continuation<String>> SUSPENDED = new ArrayList<>();

    @Memoize(ignoreState = true)
    public Object answer(Continuation<String> continuation) {
      SUSPENDED.add(continuation);
      return IntrinsicsKt.getCOROUTINE_SUSPENDED();
    }
  }

  record Caller(List<Object> results) implements Continuation<String> {
    @Override
    public CoroutineContext getContext() {
      return EmptyCoroutineContext.INSTANCE;
    }

    @Override
    public void resumeWith(Object result) {
      results.add(result);
    }
  }

  @Test
  void aSuspendFunctionNeedsNoReactor() {
    try (var context = start(withDir(Map.of()), beans -> beans.register(Waiting.class))) {
      Waiting bean = context.getBean(Waiting.class);
      Caller caller = new Caller(new ArrayList<>());
      assertThat(bean.answer(caller)).isSameAs(IntrinsicsKt.getCOROUTINE_SUSPENDED());
      Waiting.SUSPENDED.remove(0).resumeWith("late");
      assertThat(caller.results()).containsExactly("late");
      assertThat(bean.answer(caller)).isEqualTo("late");
    }
  }

  static final class Closed {
    @Memoize
    public int next() {
      return 1;
    }
  }

  static final class ClosedSupplier implements IntSupplier {
    @NotKey private int calls;

    @Memoize
    @Override
    public int getAsInt() {
      return ++calls;
    }
  }

  @Test
  void aFinalClassNeedsAnInterface() {
    assertThatThrownBy(() -> start(withDir(Map.of()), beans -> beans.register(Closed.class)))
        .rootCause()
        .hasMessageStartingWith(
            "Cannot memoize Closed.next: no call to it passes the bean's proxy.");
    try (var context = start(withDir(Map.of()), beans -> beans.register(ClosedSupplier.class))) {
      IntSupplier supplier = context.getBean(IntSupplier.class);
      assertThat(List.of(supplier.getAsInt(), supplier.getAsInt())).containsOnly(1);
    }
  }

  @Test
  void aCachesOwnOptionsComeBeforeThoseOfAll() {
    try (var context =
        start(
            withDir(
                Map.of(
                    "memostore.cache.enabled",
                    true,
                    "memostore.cache.ttl",
                    "7d",
                    "memostore.cache.version",
                    "v1",
                    "memostore.caches.bookTitles.ttl",
                    "90s",
                    "memostore.caches.exchangerates.sharing",
                    "strong")),
            beans -> {})) {
      assertThat(
              Stream.of("other", "bookTitles", "exchange-rates")
                  .map(
                      name ->
                          NamedInternals.of(
                                  context
                                      .getBean(CacheManager.class)
                                      .getCache(name)
                                      .getNativeCache())
                              .options())
                  .map(
                      options ->
                          Duration.ofMillis(options.ttlMillis())
                              + " "
                              + options.version()
                              + " "
                              + options.sharing()))
          .containsExactly("PT168H v1 COPY", "PT1M30S v1 COPY", "PT168H v1 STRONG");
    }
  }

  @Test
  void theStoreHasTheOptionsThatThePropertiesGive() {
    String secret = "s".repeat(32);
    Map<String, Object> writing =
        withDir(Map.of("memostore.threshold", "0", "memostore.secret", secret));
    try (var context = start(writing, beans -> beans.register(Counter.class))) {
      context.getBean(Counter.class).next();
    }
    Map<String, Object> reading =
        withDir(Map.of("memostore.read-only", true, "memostore.secret", secret));
    try (var context = start(reading, beans -> beans.register(Counter.class))) {
      MemoMethod next =
          context.getBean(MemoStore.class).method(context.getBean(Counter.class), "next");
      assertThat(next.isStored()).isTrue();
      assertThatThrownBy(next::invalidate).hasMessageContaining("read-only");
    }
    assertThatThrownBy(() -> start(withDir(Map.of()), beans -> {}))
        .rootCause()
        .hasMessageContaining("encrypted");
  }

  @Test
  void aServerWithoutASecretNamesTheProperty() {
    assertThatThrownBy(
            () ->
                start(
                    withDir(Map.of("memostore.remote.uri", temp.toUri().toString())), beans -> {}))
        .rootCause()
        .hasMessageContaining("memostore.remote.secret");
  }

  private static Stream<String> propertiesOf(Class<?> type, String prefix) {
    return Stream.of(type.getRecordComponents())
        .flatMap(
            part -> {
              String name =
                  prefix + "." + part.getName().replaceAll("[A-Z]", "-$0").toLowerCase(Locale.ROOT);
              return part.getType().isRecord()
                  ? propertiesOf(part.getType(), name)
                  : Stream.of(name);
            });
  }

  @Test
  void theMetadataDescribesEveryProperty() throws IOException {
    String json =
        Files.readString(Path.of("src/main/resources/META-INF/spring-configuration-metadata.json"));
    assertThat(JsonParser.parseString(json).getAsJsonObject().getAsJsonArray("properties"))
        .map(property -> property.getAsJsonObject().get("name").getAsString())
        .containsExactlyInAnyOrderElementsOf(
            Stream.concat(
                    Stream.of("memostore.cache.enabled"),
                    propertiesOf(MemoStoreProperties.class, "memostore"))
                .toList());
  }
}
