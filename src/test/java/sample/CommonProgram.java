package sample;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.google.common.collect.HashMultimap;
import com.google.common.collect.ImmutableList;
import com.google.common.collect.ImmutableMap;
import com.google.gson.JsonParser;
import dev.memostore.Body;
import dev.memostore.Memo1;
import dev.memostore.MemoStore;
import dev.memostore.Memoize;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import java.io.File;
import java.io.IOException;
import java.io.Serializable;
import java.math.BigDecimal;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.DecimalFormat;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import java.util.logging.Logger;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.CacheManager;
import org.springframework.cache.concurrent.ConcurrentMapCacheManager;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.transaction.TransactionManager;
import tech.tablesaw.api.DoubleColumn;
import tech.tablesaw.api.StringColumn;
import tech.tablesaw.api.Table;

/**
 * A program that is compiled against the first release, and run with it and with this code. The
 * first word of a call's name says what that release does with it: see {@code FirstReleaseIT}.
 */
public final class CommonProgram {
  record Row(String name, LocalDate day, List<BigDecimal> amounts) {}

  record Bean(
      Counter calls,
      CacheManager caches,
      ApplicationEventPublisher events,
      @Nullable TransactionManager transactions) {}

  static final class Silent implements ApplicationEventPublisher {
    @Override
    public void publishEvent(Object event) {}
  }

  static final class Node {
    final String name;
    final List<Node> links = new ArrayList<>();
    final AtomicInteger visits = new AtomicInteger();

    Node(String name) {
      this.name = name;
    }

    static Node ring() {
      Node first = new Node("first");
      first.links.add(new Node("second"));
      first.links.get(0).links.add(first);
      return first;
    }

    @Override
    public String toString() {
      return name + " > " + links.get(0).name + " > " + (links.get(0).links.get(0) == this);
    }
  }

  /** Public, as a service's would be. */
  public interface Reader {
    @Memoize
    String read(String name) throws IOException;
  }

  static final class NamedReader implements Reader {
    @Override
    public String read(String name) throws IOException {
      return Files.readString(Path.of(name));
    }
  }

  private static final Logger LOG = Logger.getLogger("sample");
  private static final Pattern WORD = Pattern.compile("\\w+");
  private static final DateTimeFormatter DAY = DateTimeFormatter.ofPattern("d.M.uuuu", Locale.ROOT);
  private static final Map<String, Integer> PRICES = new HashMap<>(Map.of("tea", 3));
  private static final Map<String, Integer> LENGTHS = new HashMap<>();
  private static final ImmutableList<String> UNITS = ImmutableList.of("g", "kg");
  private static final ThreadLocal<StringBuilder> BUFFER =
      ThreadLocal.withInitial(StringBuilder::new);
  private static final Path RATES = Path.of("in.txt");
  private static final DecimalFormat MONEY = new DecimalFormat("0.00");
  private static int factor = 1;

  private final Calls calls;
  private final MemoStore store;

  private CommonProgram(Calls calls) {
    this.calls = calls;
    this.store = calls.store;
  }

  public static void main(String[] places) throws Exception {
    factor = 3;
    Calls.run(
        places,
        calls -> {
          CommonProgram program = new CommonProgram(calls);
          program.keys();
          program.values();
          program.statics();
          program.files();
          program.namesakes();
          program.untracked();
          program.callers();
          program.unstorable();
        });
  }

  private void key(String name, Object argument) throws Exception {
    calls.print(
        "tracked key of " + name,
        () ->
            store
                .named("key of " + name)
                .function((Object given) -> given.getClass().isArray())
                .apply(argument));
  }

  private void call(String name, Body.Call<Object, Exception> body) throws Exception {
    calls.print(name, () -> store.named(name).call(body));
  }

  private void keys() throws Exception {
    // First, since a column's default parser depends on which of Tablesaw's classes is used first.
    key("a column", DoubleColumn.create("share", 0.5, 1.5));
    key("a table", Table.create("t", StringColumn.create("name", "a", "b")));
    key("a table from CSV", Table.read().csv("n,share,day\n1,0.5,2024-01-02\n", "sales"));
    key("arrays", new Object[] {new int[] {1}, new double[][] {{-0.0}}, "é", 'c', 3L, null});
    key("records", List.of(new Row("a", LocalDate.EPOCH, List.of(BigDecimal.TEN))));
    key("collections", List.of(Set.of(1, 2), new TreeMap<>(PRICES), EnumSet.of(TimeUnit.DAYS)));
    key("JDK values", List.of(new UUID(1, 2), URI.create("a:b"), WORD, DAY, Locale.CANADA));
    key("JDK objects", List.of(new Random(1), MONEY, ByteBuffer.allocate(3), new BitSet(3)));
    key("a cycle", Node.ring());
    key("a class", Row.class);
    key("a lambda", (Comparator<String> & Serializable) (a, b) -> a.length() - b.length());
    key("Guava", List.of(ImmutableMap.of("a", UNITS), HashMultimap.create()));
    key("fastutil", new IntOpenHashSet(new int[] {1, 2, 3}));
    key("a matrix", MatrixUtils.createRealIdentityMatrix(2));
    key("Jackson's tree", new ObjectMapper().readTree("{\"a\": [1, 2.5, \"b\"]}"));

    key("Gson's tree", JsonParser.parseString("{a: [1, 2.5, b]}"));

    key(
        "a bean",
        new Bean(
            new SimpleMeterRegistry().counter("calls"),
            new ConcurrentMapCacheManager(),
            new Silent(),
            null));
  }

  private void values() throws Exception {
    call("tracked null", () -> null);
    call("tracked cycle", () -> Node.ring());
    call("tracked blob", () -> "blob ".repeat(20_000));
    call("tracked failure as a value", () -> new IllegalStateException("kept"));
    call("tracked Guava", () -> ImmutableMap.of("a", ImmutableList.of(1.5)));
    call(
        "tracked rows",
        () ->
            IntStream.range(0, 300)
                .mapToObj(n -> new Row("r" + n % 7, LocalDate.ofEpochDay(n % 5), List.of()))
                .toList());
    call(
        "tracked JDK values",
        () ->
            Arrays.asList(
                Optional.of(Duration.ofDays(1)),
                ZonedDateTime.parse("2024-01-02T03:04+01:00[Europe/Paris]"),
                new TreeMap<>(Map.of("a", new BigDecimal("1.50"))),
                EnumSet.of(TimeUnit.DAYS)));
    calls.print(
        "tracked lambda",
        () -> store.named("lambda").call(() -> (IntSupplier & Serializable) () -> 7).getAsInt());
    calls.print(
        "tracked future",
        () -> store.named("future").call(() -> CompletableFuture.completedFuture(7)).join());
  }

  private void statics() throws Exception {
    call("tracked static values", () -> WORD.matcher("a").matches() + DAY.format(LocalDate.EPOCH));
    call("tracked static containers", () -> PRICES.get("tea") * factor + UNITS.get(1));
    call("tracked static cache", () -> LENGTHS.computeIfAbsent("tea", String::length));
    call(
        "tracked static plumbing",
        () -> {
          LOG.fine("began at " + System.nanoTime());
          return BUFFER.get().length();
        });
  }

  private void files() throws Exception {
    Path input = Path.of("in.txt");
    File file = input.toFile();
    Path folder = Path.of("folder");
    Path output = Path.of("out.txt");
    call("tracked path", () -> Files.readString(input));
    call("tracked File", () -> Files.readString(file.toPath()));
    call("tracked static path", () -> Files.readString(RATES));
    call("tracked folder", () -> Files.readString(folder.resolve("part.txt")));
    call(
        "tracked declared file",
        () -> {
          MemoStore.dependsOn(Path.of("in.txt"));
          return Files.readString(Path.of("in.txt"));
        });
    calls.print(
        "tracked output",
        () ->
            store
                .named("output")
                .outputs(output)
                .ttl(Duration.ofDays(1))
                .call(() -> Files.size(Files.writeString(output, Files.readString(input)))));
  }

  /**
   * Plain calls that are as near as can be to the stream, loop and outputs of the second program.
   */
  private void namesakes() throws Exception {
    calls.print(
        "tracked namesake of a stream",
        () -> store.named("stream").trackCode(false).call(() -> "plain"));
    calls.print(
        "tracked namesake of a loop",
        () -> store.named("loop").trackCode(false).function(seed -> "plain").apply(1L));
    calls.print(
        "tracked namesake of restored outputs",
        () -> store.named("site").trackCode(false).outputs(Path.of("site")).call(() -> "plain"));
  }

  private void untracked() throws Exception {
    call("untracked file name", () -> Files.readString(Path.of("named.txt")));
    call("untracked name for a library", () -> Table.read().csv("named.txt").columnNames());
    call(
        "untracked name in a file",
        () -> Files.readString(Path.of("folder", Files.readString(RATES))));
    call("untracked property", () -> System.getProperty("sample.region"));
    call("untracked static format", () -> MONEY.format(1.5));
  }

  /** The function itself reads nothing, and the memoized one that it calls does. */
  private void callers() throws Exception {
    Memo1<Path, String> byPath = store.named("by path").function(file -> Files.readString(file));
    Memo1<String, String> byName =
        store.named("by name").function(name -> Files.readString(Path.of(name)));
    Memo1<Integer, Integer> twice = store.named("twice").function(n -> 2 * n);
    Reader reader = store.wrap(Reader.class, new NamedReader());
    MemoStore inner = store;
    call("tracked caller", () -> twice.apply(2));
    call("tracked caller with a path", () -> byPath.apply(Path.of("in.txt")));
    call("untracked caller with a name", () -> byName.apply("named.txt"));
    call("untracked caller of a method", () -> reader.read("named.txt"));
    call(
        "untracked caller of a body",
        () -> inner.named("body").call(() -> Files.readString(Path.of("named.txt"))));
  }

  private void unstorable() throws Exception {
    calls.print(
        "unstorable column",
        () -> store.named("column").call(() -> DoubleColumn.create("share", 0.5, 1.5)).asList());
    call("unstorable tree", () -> JsonParser.parseString("{a: [1e3, null]}"));
  }
}
