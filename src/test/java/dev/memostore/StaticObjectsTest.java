package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import com.google.common.graph.GraphBuilder;
import com.google.common.graph.MutableGraph;
import com.google.common.io.CountingInputStream;
import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonObject;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.io.InputStream;
import java.net.http.HttpClient;
import java.security.MessageDigest;
import java.text.DecimalFormat;
import java.time.Duration;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Scanner;
import org.apache.commons.math3.stat.descriptive.SummaryStatistics;
import org.junit.jupiter.api.Test;

/** Libraries' objects and singletons in static fields count, and what cannot count is warned of. */
@SuppressWarnings({"NonFinalStaticField", "DoubleBraceInitialization"}) // They are the subject.
class StaticObjectsTest extends StoreFixture {
  static JsonNode config;
  static Object held;
  static Gson gson;
  static Random seeded;
  static final ObjectMapper MAPPER = new ObjectMapper();
  static final JsonObject TREE = new JsonObject();
  static final MutableGraph<String> GRAPH = GraphBuilder.directed().build();
  static final Int2IntOpenHashMap TABLE = new Int2IntOpenHashMap(new int[] {1}, new int[] {1});
  static final Map<String, Integer> SUBCLASSED =
      new HashMap<>() {
        {
          put("a", 1);
        }
      };
  static final DecimalFormat MONEY = new DecimalFormat("0.0");
  static final ThreadLocal<String> TENANT = new ThreadLocal<>();

  /** The body must give what a plain call does, before and after the change, and hit in between. */
  private void notices(Body.Call<?, Exception> body, Body.Run<Exception> change) throws Exception {
    Object before = store.call(body);
    assertThat((Object) store.call(body)).isEqualTo(before);
    assertThat(reasons(MemoEvent.Kind.MISS)).hasSize(1);
    change.run();
    Object after = store.call(body);
    assertThat(after).isNotEqualTo(before).isEqualTo(body.call());
    assertThat(log.warnings()).isEmpty();
    events.clear();
  }

  @Test
  void aLibrarysDataCountsWhetherItIsReplacedOrChangedInPlace() throws Exception {
    config = MAPPER.readTree("{\"rate\": 1}");
    notices(() -> config.get("rate").asInt(), () -> config = MAPPER.readTree("{\"rate\": 2}"));
    notices(() -> config.toString(), () -> ((ObjectNode) config).put("rate", 3));
    notices(() -> TREE.toString(), () -> TREE.addProperty("a", 1));
    notices(() -> GRAPH.edges().size(), () -> GRAPH.putEdge("a", "b"));
    notices(() -> TABLE.get(1), () -> TABLE.put(1, 2));
    held = List.of(TREE);
    notices(() -> held.toString(), () -> TREE.addProperty("a", 2));
  }

  @Test
  void soDoTheJdksObjectsAndSubclassesOfItsCollections() throws Exception {
    notices(() -> SUBCLASSED.get("a"), () -> SUBCLASSED.put("a", 2));
    notices(() -> MONEY.format(1.25), () -> MONEY.setMinimumFractionDigits(2));
    notices(() -> "for " + TENANT.get(), () -> TENANT.set("b"));
    TENANT.remove();
  }

  @Test
  void aSeedCounts() {
    Body.Call<Integer, RuntimeException> draw = () -> ran(seeded.nextInt());
    for (int seed : new int[] {1, 2, 1}) {
      seeded = new Random(seed);
      assertThat(store.call(draw)).isEqualTo(new Random(seed).nextInt());
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  void aMapperCountsByItsConfiguration() throws Exception {
    notices(
        () -> MAPPER.writeValueAsString(List.of(Map.of("a", 1))),
        () -> MAPPER.enable(SerializationFeature.INDENT_OUTPUT));
    gson = new Gson();
    notices(() -> gson.toJson("<"), () -> gson = new GsonBuilder().disableHtmlEscaping().create());
  }

  static final SummaryStatistics SEEN = new SummaryStatistics();
  static final Cache<Integer, Long> CACHE = CacheBuilder.newBuilder().build();
  static final ThreadLocal<StringBuilder> BUFFER = ThreadLocal.withInitial(StringBuilder::new);
  static final MessageDigest SHA = org.apache.commons.codec.digest.DigestUtils.getSha256Digest();
  static final Object LOCK = new Object();

  static final class Jitter {
    static final Random RANDOM = new Random();
  }

  @Test
  void whatTheFunctionChangesAsItRunsIsItsOwnWorkAndNoCauseForAWarning() {
    Memo1<Integer, Integer> twice =
        store
            .named("twice")
            .function(
                n -> {
                  synchronized (LOCK) {
                    SEEN.addValue(n);
                  }
                  BUFFER.get().append(Arrays.toString(SHA.digest()));
                  return ran(2 * n);
                });
    assertThat(List.of(twice.apply(1), twice.apply(2), twice.apply(1), twice.apply(2)))
        .containsExactly(2, 4, 2, 4);
    assertThat(runs).hasValue(2);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aCacheAndAnUnseededGeneratorDoNotCount() {
    Body.Call<Long, RuntimeException> body = () -> ran(CACHE.size() + Jitter.RANDOM.nextInt(1));
    store.call(body);
    CACHE.put(1, Jitter.RANDOM.nextLong());
    reopen();
    store.call(body);
    assertThat(runs).hasValue(1);
    assertThat(log.warnings()).isEmpty();
  }

  static final class Settings {
    static volatile Settings instance;
    final Map<String, Integer> values = new HashMap<>();
    int rate;

    Settings() {
      load();
    }

    void load() {
      rate = 1;
      values.put("bonus", 0);
    }

    static Settings get() {
      Settings known = instance;
      if (known == null) {
        known = new Settings();
        instance = known;
      }
      return known;
    }
  }

  @Test
  void aSingletonThatWasMadeBeforeTheCallCounts() throws Exception {
    Settings.instance = new Settings();
    notices(() -> Settings.get().rate, () -> Settings.get().rate++);
    notices(() -> Settings.get().values.get("bonus"), () -> Settings.get().values.put("bonus", 5));
  }

  @Test
  void aSingletonThatACallMakesLeavesEveryStepOfTheNextRunAHit() {
    Body.Call<Integer, RuntimeException> first = () -> ran(Settings.get().rate);
    Body.Call<Integer, RuntimeException> second = () -> ran(Settings.get().rate + 1);
    for (int run = 0; run < 2; run++) {
      Settings.instance = null;
      reopen();
      assertThat(List.of(store.call(first), store.call(second), store.call(first)))
          .containsExactly(1, 2, 1);
    }
    assertThat(runs).hasValue(2);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aChangeToASingletonThatACallMadeIsNoticed() throws Exception {
    Settings.instance = null;
    notices(() -> Settings.get().rate, () -> Settings.get().rate++);
  }

  @Test
  void whatCannotCountIsNamedOnceUnlessThereIsATtlOrAVersion() {
    Body.Call<Boolean, RuntimeException> body = () -> held != null;
    held = new Scanner("text");
    store.named("timed").ttl(Duration.ofHours(1)).call(body);
    store.named("versioned").version("1").call(body);
    assertThat(log.warnings()).isEmpty();

    for (Object value :
        List.of(
            held,
            new Scanner("more"),
            com.google.common.base.Optional.of(
                new CountingInputStream(InputStream.nullInputStream())),
            HttpClient.newHttpClient())) {
      held = value;
      store.named("plain").call(body);
    }
    String start = "The function plain reads the static field StaticObjectsTest.held, ";
    assertThat(log.warnings())
        .satisfiesExactly(
            warning ->
                assertThat(warning)
                    .startsWith(start + "which is a java.util.Scanner. That does not count")
                    .contains("ttl"),
            warning ->
                assertThat(warning)
                    .startsWith(
                        start + "in which a part (held.reference) is a java.io.InputStream."),
            warning ->
                assertThat(warning)
                    .startsWith(start + "in which there is a java.net.http.HttpClient")
                    .contains("ttl"));
  }
}
