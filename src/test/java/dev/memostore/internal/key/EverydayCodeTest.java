package dev.memostore.internal.key;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.memostore.Body;
import dev.memostore.MemoException;
import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import dev.memostore.testing.Sources;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The shapes of ordinary jobs and services, through the public API and the disk alone. */
class EverydayCodeTest {
  static final class Limits {
    int max;
  }

  static final class Config {
    final Limits limits = new Limits();
    int rate;
    int unread;
    int reads;
    DateTimeFormatter format = DateTimeFormatter.ISO_DATE;
    IntUnaryOperator rounding = n -> n;

    void setRate(int rate) {
      this.rate = rate;
    }

    int countedRate() {
      reads++;
      return rate;
    }
  }

  @SuppressWarnings("ImmutableEnumChecker") // Mutable on purpose.
  enum Registry {
    INSTANCE;
    int offset;
  }

  record Options(int size, List<String> notes) {}

  static final Config CONFIG = new Config();
  static final Comparator<String> BY_LENGTH = Comparator.comparing(String::length);
  static Options options = new Options(0, List.of());

  interface Prices {
    @Memoize
    int of(int n);

    int fee();

    default int twice(int n) {
      return 2 * of(n);
    }
  }

  static final class SlowPrices implements Prices {
    final Thread unused = Thread.currentThread();
    int markup;
    int fee;

    @Override
    public int of(int n) {
      return n + markup;
    }

    @Override
    public int fee() {
      return fee;
    }
  }

  interface Database {
    @Memoize(ignoreState = true)
    int count(int n);
  }

  interface StatefulDatabase {
    @Memoize
    int count(int n);
  }

  static class Connected {
    final Thread connection = Thread.currentThread();

    public int count(int n) {
      return connection.isAlive() ? n : 0;
    }
  }

  static final class RealDatabase extends Connected implements Database {}

  static final class RealStatefulDatabase extends Connected implements StatefulDatabase {}

  static final class Shop {
    int shown;

    @Override
    public String toString() {
      return "shop " + shown;
    }

    final class Till {
      String describe(MemoStore store) {
        return store.call(() -> String.valueOf(Shop.this));
      }
    }
  }

  @TempDir Path temp;
  private MemoStore store;
  final Thread unread = Thread.currentThread();
  int base = 1;

  @BeforeEach
  void open() {
    store =
        MemoStore.builder(temp.resolve("store")).threshold(Duration.ZERO).maxMemoryBytes(0).open();
  }

  @AfterEach
  void close() {
    store.close();
  }

  /** Both calls must give the value, and the second must find it on disk. */
  <R> void givesThenHits(R expected, Body.Call<R, RuntimeException> body) {
    assertThat(store.named("probe").call(body)).isEqualTo(expected);
    long hits = store.stats("probe").diskHits();
    assertThat(store.named("probe").call(body)).isEqualTo(expected);
    assertThat(store.stats("probe").diskHits()).isEqualTo(hits + 1);
  }

  @Test
  void theFieldsOfAStaticConfigurationObjectAreSettings() {
    Body.Call<Integer, RuntimeException> body =
        () -> CONFIG.rounding.applyAsInt(CONFIG.countedRate() + CONFIG.limits.max);
    CONFIG.setRate(1);
    givesThenHits(1, body);
    CONFIG.setRate(2);
    givesThenHits(2, body);
    CONFIG.limits.max = 10;
    givesThenHits(12, body);
    CONFIG.unread++;
    givesThenHits(12, body);
    assertThat(store.stats().misses()).isEqualTo(3);
  }

  @Test
  void soAreThoseOfAnEnumSingletonAndOfARecordWithAMutablePart() {
    Body.Call<Integer, RuntimeException> body = () -> Registry.INSTANCE.offset + options.size();
    givesThenHits(0, body);
    Registry.INSTANCE.offset = 1;
    givesThenHits(1, body);
    options = new Options(10, new ArrayList<>());
    givesThenHits(11, body);
    options = new Options(20, new ArrayList<>());
    givesThenHits(21, body);
  }

  @Test
  void aFormatterIsASetting() {
    Body.Call<String, RuntimeException> body = () -> CONFIG.format.format(LocalDate.EPOCH);
    givesThenHits("1970-01-01", body);
    CONFIG.format = DateTimeFormatter.ofPattern("yyyy");
    givesThenHits("1970", body);
  }

  @Test
  void aConstantComparatorOfPlainLambdasKeepsTheDisk() {
    givesThenHits(List.of("b", "aa"), () -> Stream.of("aa", "b").sorted(BY_LENGTH).toList());
  }

  @Test
  void theIdentityFunctionCanBeKeyed() {
    Function<String, String> same = Function.identity();
    givesThenHits("a", () -> same.apply("a"));
  }

  @Test
  void aWrappedObjectCountsByTheFieldsThatItsMethodsRead() {
    SlowPrices target = new SlowPrices();
    Prices prices = store.wrap(Prices.class, target);
    Body.Call<Integer, RuntimeException> body = () -> prices.twice(1) + prices.fee();
    givesThenHits(2, body);
    target.markup = 1;
    givesThenHits(4, body);
    target.fee = 10;
    givesThenHits(14, body);
  }

  @Test
  void aWrappedObjectThatIgnoresItsStateHasNoneInAKey() {
    Database database = store.wrap(Database.class, new RealDatabase());
    givesThenHits(3, () -> database.count(3));
  }

  @Test
  void aRefusalNamesAWrappedObjectByItsInterface() {
    StatefulDatabase database = store.wrap(StatefulDatabase.class, new RealStatefulDatabase());
    assertThatThrownBy(() -> store.call(() -> database.count(3)))
        .isInstanceOf(MemoException.class)
        .hasMessageContaining("(statefulDatabase.connection) is a java.lang.Thread");
  }

  @Test
  void anEnclosingObjectThatEscapesCountsWhole() {
    Shop shop = new Shop();
    assertThat(shop.new Till().describe(store)).isEqualTo("shop 0");
    shop.shown = 1;
    assertThat(shop.new Till().describe(store)).isEqualTo("shop 1");
  }

  @Test
  void aClassInAKeyCountsWithAllItsMembers() throws Exception {
    Sources plugin =
        Sources.of(
            """
            public class Plugin {
              public int width;
              public static int run() { return 1; }
            }
            """);
    assertThat(describe(plugin, "first")).isEqualTo("width 1");
    assertThat(describe(plugin.edit("return 1", "return 2"), "code")).isEqualTo("width 2");
    assertThat(describe(plugin.edit("width", "height"), "field")).isEqualTo("height 1");
    assertThat(describe(plugin, "again")).isEqualTo("width 1");
    assertThat(store.stats().diskHits()).isEqualTo(1);
  }

  private String describe(Sources plugin, String build) throws Exception {
    try (URLClassLoader loader = Sources.load(plugin.compileTo(temp.resolve(build)))) {
      Class<?> type = loader.loadClass("Plugin");
      return store.call(
          () -> type.getFields()[0].getName() + " " + type.getMethod("run").invoke(null));
    }
  }

  int doubled() {
    return 2 * base;
  }

  /** The enclosing test holds a thread, which cannot be keyed. */
  @Nested
  class Inner {
    int step = 10;

    @Test
    void onlyTheEnclosingFieldsThatAreReadCount() {
      Body.Call<Integer, RuntimeException> body = () -> doubled() + step;
      givesThenHits(12, body);
      base = 2;
      givesThenHits(14, body);
      step = 20;
      givesThenHits(24, body);
    }

    @Nested
    class Innermost {
      final Thread unused = Thread.currentThread();

      @Test
      void atAnyDepthAndThroughAMethodReference() {
        Body.Call<Integer, RuntimeException> body =
            () -> Stream.generate(EverydayCodeTest.this::doubled).findFirst().orElseThrow() + step;
        givesThenHits(12, body);
        base = 2;
        givesThenHits(14, body);
      }
    }
  }
}
