package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.common.collect.Iterables;
import com.google.gson.Gson;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Date;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;
import java.util.function.LongUnaryOperator;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What static fields hold counts, unless the function itself changes it. */
@SuppressWarnings({
  "NonFinalStaticField",
  "ImmutableEnumChecker",
  "JavaUtilDate",
  "MutablePublicArray"
}) // They are the subject.
class StaticContentTest extends StoreFixture {
  static final class Rule {
    final Logger log = Logger.getLogger("rule");
    final Thread owner = Thread.currentThread();
    final List<String> tags = new ArrayList<>();
    Rule next;
    int limit;
    int applied;

    Rule(int limit) {
      this.limit = limit;
    }

    int apply() {
      applied++;
      log.fine(owner.getName());
      return limit;
    }
  }

  static final class Options {
    int width;
  }

  enum Source {
    MAIN;
    final Options options = new Options();
  }

  static Object held;
  static List<Rule> rules;
  static Clock today;
  static final Map<String, Integer> RATES = new HashMap<>();
  static final Properties PROPERTIES = new Properties();
  static final int[][] GRID = new int[2][2];
  static final int[] LARGE = new int[100_000];
  static final List<Integer> LONG_LIST = new ArrayList<>(Collections.nCopies(1_000, 0));
  static final AtomicReference<String> MODE = new AtomicReference<>("a");
  static final AtomicBoolean STRICT = new AtomicBoolean();
  static final Date SINCE = new Date(0);
  static final Options OPTIONS = new Options();
  static final Options CAPTURED = new Options();
  static final IntSupplier WIDTH = widthOf(CAPTURED);
  static final Map<String, Runnable> ACTIONS = new TreeMap<>(Comparator.comparing(String::length));

  static IntSupplier widthOf(Options options) {
    return () -> options.width;
  }

  /** The body must give what a plain call does, before and after the change, and hit in between. */
  private void notices(Body.Call<?, RuntimeException> body, Runnable change) {
    Object before = store.call(body);
    hitsOnDisk(body, before);
    change.run();
    Object after = body.call();
    assertThat(after).isNotEqualTo(before);
    assertThat((Object) store.call(body)).isEqualTo(after);
    hitsOnDisk(body, after);
  }

  private void hitsOnDisk(Body.Call<?, RuntimeException> body, Object expected) {
    reopen();
    assertThat((Object) store.call(body)).isEqualTo(expected);
    assertThat(store.stats().diskHits()).isOne();
    assertThat(log.at(Level.WARNING)).isEmpty();
  }

  @Test
  void theContentOfCollectionsAndArraysCounts() {
    RATES.put("EUR", 1);
    notices(() -> RATES.get("EUR"), () -> RATES.put("EUR", 2));
    notices(() -> PROPERTIES.getProperty("p", "none"), () -> PROPERTIES.put("p", "set"));
    notices(() -> GRID[1][0], () -> GRID[1][0]++);
    held = Collections.unmodifiableMap(RATES);
    notices(() -> String.valueOf(held), () -> RATES.put("USD", 3));
  }

  @Test
  void soDoesThatOfHoldersAndOfTheJdksValues() {
    notices(() -> MODE.get(), () -> MODE.set("b"));
    notices(() -> STRICT.get(), () -> STRICT.set(true));
    notices(() -> SINCE.getTime(), () -> SINCE.setTime(1));
    today = Clock.fixed(Instant.EPOCH, ZoneOffset.UTC);
    notices(
        () -> today.instant(), () -> today = Clock.fixed(Instant.ofEpochSecond(1), ZoneOffset.UTC));
    held = List.of(DateTimeFormatter.ofPattern("yyyy"));
    notices(() -> String.valueOf(held), () -> held = List.of(DateTimeFormatter.ofPattern("MM")));
  }

  @Test
  void anObjectInAContainerCountsByTheFieldsThatAreRead() {
    Rule rule = new Rule(1);
    rules = List.of(rule);
    notices(() -> rules.get(0).apply(), () -> rule.limit++);
    notices(() -> rules.get(0).tags.size(), () -> rule.tags.add("new"));
    rules = ImmutableList.of(rule);
    notices(() -> rules.get(0).apply(), () -> rule.limit++);
    rule.next = rule;
    notices(() -> rules.get(0).next.next.limit, () -> rule.limit++);
  }

  @Test
  void soDoesOneInAnEnumsFinalFieldOrInALambda() {
    notices(() -> Source.MAIN.options.width, () -> Source.MAIN.options.width++);
    notices(() -> Source.valueOf("MAIN").options.width, () -> Source.MAIN.options.width++);
    notices(() -> WIDTH.getAsInt(), () -> CAPTURED.width++);
  }

  private static final Map<String, IntUnaryOperator> RULES = new HashMap<>();
  private static final Map<String, LongUnaryOperator> FIXED_RULES = fixedRules();

  private static Map<String, LongUnaryOperator> fixedRules() {
    Map<String, LongUnaryOperator> rules = new HashMap<>();
    rules.put("vat", x -> x / 5);
    return rules;
  }

  @Test
  void aPlainLambdaThatWasPutInAStaticMapLaterIsWarnedOf() {
    RULES.put("vat", x -> x / 5);

    store.named("tax").call(() -> RULES.get("vat").applyAsInt(10));

    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains("StaticContentTest.RULES, which holds a lambda", "Make the lambda Serializable");
  }

  static final class Taxes {
    static final Map<String, IntUnaryOperator> BY_NAME = new HashMap<>();
    static final IntUnaryOperator NONE = x -> 0;

    static void setUp() {
      BY_NAME.put("vat", x -> x / 5);
    }
  }

  @Test
  void soIsOneBesideALambdaOfTheStaticInitializer() {
    Taxes.setUp();
    store.named("tax").call(() -> Taxes.BY_NAME.getOrDefault("vat", Taxes.NONE).applyAsInt(10));
    assertThat(log.warnings())
        .singleElement()
        .asString()
        .contains("Taxes.BY_NAME, which holds a lambda");
  }

  @Test
  void oneThatTheStaticInitializerMadeIsNot() {
    assertThat(store.named("tax").call(() -> FIXED_RULES.get("vat").applyAsLong(10))).isEqualTo(2);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void assigningAFieldOfANewObjectLeavesThatOfTheSettingCounted() {
    notices(
        () -> {
          Options copy = new Options();
          copy.width = OPTIONS.width;
          return copy.width;
        },
        () -> OPTIONS.width++);
  }

  @Test
  void anObjectThatALibraryGetsCountsWhole() {
    notices(() -> new Gson().toJson(OPTIONS), () -> OPTIONS.width++);
  }

  @Test
  void aPathInAContainerCountsByContent() throws IOException {
    Path file = write("in.txt", "1");
    held = new ArrayList<>(List.of(file));
    notices(
        () -> ((Path) ((List<?>) held).get(0)).toFile().length(),
        () -> assertThat(file.toFile().delete()).isTrue());
  }

  enum Table {
    ORDERS,
    REPORT;
    final Path file =
        Path.of(System.getProperty("java.io.tmpdir"), "memostore-" + UUID.randomUUID());
  }

  @Test
  void anEnumsFilesCountForTheConstantsThatAreUsed() throws IOException {
    Table passed = Table.ORDERS;
    try {
      notices(() -> Table.ORDERS.file.toFile().length(), () -> grow(Table.ORDERS));
      notices(() -> passed.file.toFile().length(), () -> grow(Table.ORDERS));
      Body.Call<Long, RuntimeException> orders = () -> Table.ORDERS.file.toFile().length();
      store.call(orders);
      grow(Table.REPORT);
      hitsOnDisk(orders, 2L);
    } finally {
      for (Table table : Table.values()) {
        Files.deleteIfExists(table.file);
      }
    }
  }

  private static void grow(Table table) {
    assertThatCode(
            () ->
                Files.writeString(
                    table.file, "x", StandardOpenOption.CREATE, StandardOpenOption.APPEND))
        .doesNotThrowAnyException();
  }

  static final class Filled {
    static final List<String> WORDS = new ArrayList<>();

    static {
      Stream.of("a").forEach(word -> WORDS.add(word + "!"));
    }
  }

  @Test
  void aTableThatItsInitializerFillsInALoopCounts() {
    notices(() -> Filled.WORDS.size(), () -> Filled.WORDS.add("b"));
  }

  @Test
  void aPathBesideALargeTableDoesNotMakeEachCallReadTheTable() {
    AtomicInteger reads = new AtomicInteger();
    List<Integer> table =
        Collections.unmodifiableList(
            new AbstractList<Integer>() {
              @Override
              public Integer get(int index) {
                reads.incrementAndGet();
                return index;
              }

              @Override
              public int size() {
                return 1_000;
              }
            });
    held = List.of(temp.resolve("in.txt"), table);
    Memo1<Integer, Integer> size = store.named("size").function(n -> n + ((List<?>) held).size());
    size.apply(1);
    assertThat(reads.getAndSet(0)).isGreaterThanOrEqualTo(1_000);
    size.apply(1);
    size.apply(2);
    assertThat(reads).hasValue(0);
  }

  @Test
  void whatCannotBeKeyedInAContainerIsLeftOut() {
    ACTIONS.put("a", () -> {});
    notices(() -> ACTIONS.size(), () -> ACTIONS.put("bb", Thread.currentThread()));
  }

  @Test
  void aChangeInPlaceToALargeContainerIsNoticed() {
    notices(() -> LONG_LIST.size(), () -> LONG_LIST.add(1));
    notices(() -> LONG_LIST.get(500), () -> LONG_LIST.set(500, -1));
    notices(() -> LARGE[99_999], () -> LARGE[99_999]++);
    notices(() -> MANY_RULES.get(900).limit, () -> MANY_RULES.get(900).limit++);
  }

  static final List<Rule> MANY_RULES = IntStream.range(0, 1_000).mapToObj(Rule::new).toList();

  static final Map<Integer, Integer> CACHE = new HashMap<>();
  static final Map<String, List<Integer>> GROUPS = new HashMap<>(Map.of("a", new ArrayList<>()));
  static final List<Integer> CALLS = new ArrayList<>();
  static final int[][] COUNTS = new int[1][1];
  static final byte[] BUFFER = new byte[8];
  static final Consumer<Integer> LOGGING = n -> CALLS.add(n);
  static final ImmutableMap<String, List<Integer>> FIXED_GROUPS =
      ImmutableMap.of("a", new ArrayList<>());
  static final Map<Integer, Integer> RECENT = new LinkedHashMap<>(16, 0.75f, true);

  static {
    RECENT.putAll(Map.of(1, 1, 2, 2));
  }

  static final Rule OWNER = new Rule(0);

  static List<Integer> calls() {
    return CALLS;
  }

  static void count(int[] row) {
    row[0]++;
  }

  static final class Counter {
    final int[][] counts;

    Counter(int[][] counts) {
      this.counts = counts;
    }
  }

  static Stream<Body.Run<RuntimeException>> changes() {
    return Stream.of(
        () -> CACHE.put(CACHE.size(), 1),
        () -> CACHE.merge(-1, 1, Integer::sum),
        () -> GROUPS.get("a").add(1),
        () -> GROUPS.values().iterator().next().add(1),
        () -> calls().add(1),
        () -> List.of(1).forEach(CALLS::add),
        () -> List.of(1).forEach(n -> CALLS.add(n)),
        () -> Collections.addAll(CALLS, 1),
        () -> COUNTS[0][0]++,
        () -> count(COUNTS[0]),
        () -> new Counter(COUNTS).counts[0][0]++,
        () -> Arrays.fill(COUNTS[0], COUNTS[0][0] + 1),
        () -> System.arraycopy(new int[] {COUNTS[0][0] + 1}, 0, COUNTS[0], 0, 1),
        () -> new Random().nextBytes(BUFFER),
        () -> OWNER.tags.add("seen"),
        () -> LOGGING.accept(1),
        () -> FIXED_GROUPS.get("a").add(1),
        () -> Iterables.addAll(CALLS, List.of(1)),
        () -> ByteBuffer.wrap(BUFFER).putLong(System.nanoTime()),
        () -> RECENT.get(RECENT.keySet().iterator().next()));
  }

  @ParameterizedTest
  @MethodSource("changes")
  void aContainerThatTheFunctionChangesDoesNotCount(Body.Run<RuntimeException> change) {
    Body.Call<Integer, RuntimeException> body =
        () -> {
          change.run();
          return 1;
        };
    store.call(body);
    hitsOnDisk(body, 1);
  }

  @Test
  void aChangeThatIsNotForeseenIsNamedAndNothingIsStored() {
    store
        .named("grow")
        .call(
            () -> {
              GROUPS.forEach((name, group) -> group.add(1));
              return 1;
            });
    assertThat(log.at(Level.WARNING))
        .singleElement()
        .asString()
        .contains(
            "the static field StaticContentTest.GROUPS changed during the computation", "@NotKey");
    assertThat(store.stats().writes()).isZero();
  }
}
