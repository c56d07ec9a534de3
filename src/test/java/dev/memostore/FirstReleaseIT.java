package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.RedisServer;
import dev.memostore.testing.Samples;
import dev.memostore.testing.Sources;
import dev.memostore.testing.TestClock;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import sample.Calls;
import sample.CommonProgram;
import sample.FirstProgram;
import sample.SecondProgram;

/**
 * This code and the real version 0.1.0 use each other's stores, archives and Redis. It needs {@code
 * git}, {@code mvn} and the history: in a shallow clone, run {@code git fetch --unshallow}.
 *
 * <p>Of the calls of {@link CommonProgram}, that release knew all inputs of the "tracked" ones,
 * missed an input of each "untracked" one, and could not store the "unstorable" ones.
 */
@Tag("ecosystem")
class FirstReleaseIT {
  private static final List<String> PIPELINES = List.of("stream", "loop", "restored outputs");

  @TempDir static Path built;
  private static FirstRelease release;
  private static String older;
  private static String newer;

  @TempDir Path temp;

  @BeforeAll
  static void build() throws IOException {
    release = FirstRelease.buildIn(built);
    Path programs = built.resolve("programs");
    release.compile(
        programs,
        Stream.of(Calls.class, CommonProgram.class, FirstProgram.class)
            .map(type -> Path.of("src/test/java/sample", type.getSimpleName() + ".java")));
    Samples.copyClasses(SecondProgram.class, programs);
    older = programs + File.pathSeparator + release.classPath();
    newer = ChildJvm.classPathWith(programs);
  }

  @BeforeEach
  void writeInputs() throws IOException {
    SampleRun.writeInputs(temp);
    Files.writeString(temp.resolve("input.txt"), "input");
  }

  private SampleRun run(String classPath, Class<?> main, String... places) {
    return SampleRun.of(temp, ChildJvm.java("-cp", classPath, main.getName()), places);
  }

  private ChildJvm.Exit java(Object... arguments) {
    return ChildJvm.run(ChildJvm.java(arguments).directory(temp.toFile())).succeeded();
  }

  @Test
  void theApiHasOnlyGainedLinesAndTheSampleIsUntouched() throws IOException {
    Path api = Path.of("src/test/resources/api.txt");
    Path sample = Path.of("src/test/resources/format-1.zip");
    assertThat(Files.readAllLines(api))
        .containsAll(Files.readAllLines(release.tree().resolve(api)));
    assertThat(sample).hasSameBinaryContentAs(release.tree().resolve(sample));
  }

  @Test
  void itsSpringEntriesHitUnlessTheMethodReadsASetting() {
    String program =
        """
        import dev.memostore.*;
        import dev.memostore.spring.*;
        import java.util.*;
        import org.springframework.cache.annotation.*;
        import org.springframework.context.annotation.*;
        @Configuration @EnableCaching
        public class Shop {
          public static class Prices {
            private final List<String> computed = new ArrayList<>();
            private int markup = 10;
            private int slowly(String what, int result) { computed.add(what); return result; }
            @Cacheable(cacheNames = "plain", keyGenerator = "keys") public int plain(int a, String b) { return slowly("plain", a); }
            @Cacheable(cacheNames = "set", keyGenerator = "keys") public int set(int a) { return slowly("set", a + markup); }
            @Cacheable(cacheNames = "expression", key = "#p0") public int expression(int a) { return slowly("expression", a); }
            public List<String> computed() { return computed; }
          }
          @Bean MemoStore store() { return MemoStore.builder(java.nio.file.Path.of("shop")).threshold(java.time.Duration.ZERO).open(); }
          @Bean MemoCacheManager caches(MemoStore store) { return new MemoCacheManager(store); }
          @Bean MemoKeyGenerator keys() { return new MemoKeyGenerator(); }
          @Bean Prices prices() { return new Prices(); }
          public static void main(String[] args) {
            try (var context = new AnnotationConfigApplicationContext(Shop.class)) {
              System.out.println(context.getBean(MemoCacheManager.class).getCacheNames());
              Prices prices = context.getBean(Prices.class);
              System.out.println(prices.plain(1, "b") + prices.set(2) + prices.expression(3) + " " + prices.computed());
            }
          }
        }
        """;
    String shop = Sources.of(program).compileTo(temp.resolve("classes")) + File.pathSeparator;
    assertThat(java("-cp", shop + older, "Shop").lines())
        .containsExactly("[]", "16 [plain, set, expression]");
    assertThat(java("-cp", shop + newer, "Shop").lines())
        .containsExactly("[expression, plain, set]", "16 [set]");
  }

  @Test
  void aResultForATreeWithCachedViewsHitsUntilItIsInvalidated() {
    String program =
        """
    import com.google.gson.*;
    import dev.memostore.*;

    public class Tree {
      public static void main(String[] args) {
        JsonObject tree = JsonParser.parseString("{a: {b: 1}, c: 2}").getAsJsonObject();
        tree.toString();
        var builder = MemoStore.builder(java.nio.file.Path.of("trees"));
        try (MemoStore store = builder.threshold(java.time.Duration.ZERO).open()) {
          Memo1<JsonObject, Integer> size = store.named("size").function(t -> t.size());
          System.out.println(size.apply(tree) + " after " + store.stats().misses() + " misses");
          if (args.length > 0) {
            System.out.println(size.invalidate(tree) + " " + size.isStored(tree));
          }
        }
      }
    }
    """;
    String tree = Sources.of(program).compileTo(temp.resolve("classes")) + File.pathSeparator;

    assertThat(java("-cp", tree + older, "Tree").lines()).containsExactly("2 after 1 misses");
    assertThat(java("-cp", tree + newer, "Tree", "invalidate").lines())
        .containsExactly("2 after 0 misses", "true false");
  }

  /** Each argument is a step. "count" changes the meter, and with it the former keys. */
  private static final String METERED =
      """
      import dev.memostore.*;
      import io.micrometer.core.instrument.*;
      import java.nio.file.*;

      public class Metered {
        record Order(int size, Counter seen) {}

        public static void main(String[] steps) throws Exception {
          Counter seen = new io.micrometer.core.instrument.simple.SimpleMeterRegistry().counter("seen");
          Order order = new Order(2, seen);
          var builder = MemoStore.builder(Path.of("metered"));
          try (MemoStore store = builder.threshold(java.time.Duration.ZERO).open()) {
            Memo1<Order, Integer> size = store.named("size").function(o -> o.size());
            Memo1<Order, Integer> limited = store.named("limited").maxUses(3).function(o -> o.size());
            for (String step : steps) {
              long misses = store.stats().misses();
              switch (step) {
                case "count" -> seen.increment();
                case "invalidate" -> size.invalidate(order);
                case "stored" -> System.out.println(size.isStored(order));
                default -> {
                  (step.equals("size") ? size : limited).apply(order);
                  System.out.println(store.stats().misses() > misses ? "miss" : "hit");
                }
              }
            }
          }
        }
      }
      """;

  private List<String> metered(String classPath, String... steps) {
    Path classes = temp.resolve("classes");
    if (!Files.exists(classes)) {
      Sources.of(METERED).compileTo(classes);
    }
    Stream<String> command = Stream.of("-cp", classes + File.pathSeparator + classPath, "Metered");
    return java(Stream.concat(command, Stream.of(steps)).toArray()).lines();
  }

  @Test
  void aHitUnderAFormerKeyIsCopiedToThePresentOne() {
    assertThat(metered(older, "size")).containsExactly("miss");
    assertThat(metered(newer, "stored", "count", "stored")).containsExactly("true", "false");
    assertThat(metered(newer, "size")).containsExactly("hit");
    assertThat(metered(newer, "count", "size")).containsExactly("hit");
    assertThat(metered(older, "size")).containsExactly("hit");
  }

  @Test
  void anInvalidatedResultDoesNotComeBackUnderAnotherFormerKey() {
    assertThat(metered(older, "size")).containsExactly("miss");
    metered(newer, "count", "invalidate");
    assertThat(metered(newer, "size")).containsExactly("miss");
  }

  @Test
  void theUsesOfAResultUnderAFormerKeyGoOnBeingCounted() {
    assertThat(metered(older, "limited", "limited")).containsExactly("miss", "hit");
    assertThat(metered(newer, "limited", "limited", "limited", "limited"))
        .containsExactly("hit", "hit", "miss", "hit");
  }

  @Test
  void aFormerKeyFindsNothingWhereThatReleaseLeftSomethingOut() throws IOException {
    String program =
        """
        import com.fasterxml.jackson.databind.*;
        import com.fasterxml.jackson.databind.util.StdDateFormat;
        import dev.memostore.*;
        import io.micrometer.core.instrument.*;
        import java.nio.file.*;
        import java.util.*;
        import org.springframework.core.io.ClassPathResource;

        public class Gaps {
          record Bean(Counter seen) {}
          static final java.text.DecimalFormat FORMAT = new java.text.DecimalFormat("0");

          public static void main(String[] args) throws Exception {
            Bean bean = new Bean(new io.micrometer.core.instrument.simple.SimpleMeterRegistry().counter("seen"));
            FORMAT.setPositivePrefix(args[0]);
            ObjectMapper mapper = new ObjectMapper().disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
                .setDateFormat(new StdDateFormat().withTimeZone(TimeZone.getTimeZone("GMT+" + args[0])));
            ClassPathResource resource = new ClassPathResource("/rate.txt", Bean.class);
            var builder = MemoStore.builder(Path.of("gaps"));
            try (MemoStore store = builder.threshold(java.time.Duration.ZERO).open()) {
              System.out.print(store.named("static").function((Bean b) -> FORMAT.format(0).charAt(0)).apply(bean));
              System.out.print(store.named("zone").call(() -> mapper.writeValueAsString(new Date(0)).charAt(13)));
              System.out.print(store.named("resource").call(() -> (char) resource.getContentAsByteArray()[0]));
            }
          }
        }
        """;
    Path classes = Sources.of(program).compileTo(temp.resolve("classes"));
    String gaps = classes + File.pathSeparator;
    Files.writeString(classes.resolve("rate.txt"), "1");
    assertThat(java("-cp", gaps + older, "Gaps", 1).lines()).containsExactly("111");
    Files.writeString(classes.resolve("rate.txt"), "2");
    assertThat(java("-cp", gaps + older, "Gaps", 2).lines()).as("all wrong").containsExactly("111");
    assertThat(java("-cp", gaps + newer, "Gaps", 2).lines()).containsExactly("222");
  }

  @Test
  void itsResultsForSparksRowsAndScalasNumbersHit() throws IOException {
    String program =
        """
        import dev.memostore.*;
        import java.util.*;
        import org.apache.spark.sql.*;
        import org.apache.spark.sql.catalyst.expressions.GenericRowWithSchema;

        public class Rows {
          public static void main(String[] args) {
            var schema = new org.apache.spark.sql.types.StructType().add("n", org.apache.spark.sql.types.DataTypes.IntegerType);
            Row row = new GenericRowWithSchema(new Object[] {1}, schema);
            var sum = new org.apache.spark.util.LongAccumulator();
            sum.add(Long.parseLong(args[0]));
            var number = scala.math.BigDecimal.exact("2.5");
            number.hashCode();
            var builder = MemoStore.builder(java.nio.file.Path.of("rows"));
            try (MemoStore store = builder.threshold(java.time.Duration.ZERO).open()) {
              Memo1<Object, String> kind = store.named("kind").function(o -> o.getClass().getName());
              List.of(row, sum, number).forEach(kind::apply);
              row.fieldIndex("n");
              kind.apply(row);
              System.out.println(store.stats().misses());
            }
          }
        }
        """;
    Path jars = Path.of("target/it/spark/4/target/home/jars").toAbsolutePath();
    Path classes = temp.resolve("classes");
    try (Stream<Path> files = Files.list(jars)) {
      Sources.of(program).against(files.toArray(Path[]::new)).compileTo(classes);
    }
    String rows = File.pathSeparator + classes + File.pathSeparator + jars + File.separator + "*";
    assertThat(java("-cp", older + rows, "Rows", 1).lines()).containsExactly("4");
    assertThat(java("-cp", newer + rows, "Rows", 1).lines()).containsExactly("0");
    assertThat(java("-cp", newer + rows, "Rows", 2).lines()).containsExactly("1");
  }

  @Test
  void aRestoredTableFindsWhatItStoredForTheFreshOne() {
    String program =
        """
        import dev.memostore.*;
        import tech.tablesaw.api.*;

        public class Tables {
          public static void main(String[] args) {
            var builder = MemoStore.builder(java.nio.file.Path.of("tables"));
            try (MemoStore store = builder.threshold(java.time.Duration.ZERO).open()) {
              Table table = store.named("make").call(() -> Table.create(StringColumn.create("name", "a")));
              if (args.length > 0) {
                store.named("count").call(() -> table.rowCount());
              }
              System.out.println(store.stats().misses());
            }
          }
        }
        """;
    String tables = Sources.of(program).compileTo(temp.resolve("classes")) + File.pathSeparator;
    assertThat(java("-cp", tables + older, "Tables", "count").lines()).containsExactly("2");
    assertThat(java("-cp", tables + newer, "Tables").lines()).containsExactly("1");
    assertThat(java("-cp", tables + newer, "Tables", "count").lines()).containsExactly("0");
  }

  @Test
  void aResultWhoseInnerCallUsesTheClockHitsWithAWarningUnlessItExpires() {
    String program =
        """
        import dev.memostore.*;
        import java.time.*;

        public class Dated {
          public static void main(String[] args) {
            var builder = MemoStore.builder(java.nio.file.Path.of("dated"));
            try (MemoStore store = builder.threshold(Duration.ZERO).open()) {
              Memo1<Integer, LocalDate> day = store.named("day").function(n -> LocalDate.now().plusDays(n));
              Memo1<Integer, Year> year = store.named("year").ttl(Duration.ofDays(1)).function(n -> Year.now());
              store.named("of day").call(() -> day.apply(1));
              store.named("of year").call(() -> year.apply(1));
              System.out.println(store.stats().misses());
            }
          }
        }
        """;
    String dated = Sources.of(program).compileTo(temp.resolve("classes")) + File.pathSeparator;
    assertThat(java("-cp", dated + older, "Dated").lines()).containsExactly("4");
    ChildJvm.Exit upgraded = java("-cp", dated + newer, "Dated");
    assertThat(upgraded.lines()).containsExactly("0");
    assertThat(upgraded.err())
        .contains("A kept result of of day may be out of date", "the current date or time")
        .doesNotContain("result of of year");
  }

  @Test
  void theAgentComputesAgainOnlyWhatMayHaveUsedMoreThanItsRecordHolds() {
    run(older, CommonProgram.class, "local");
    SampleRun run =
        SampleRun.of(
            temp,
            ChildJvm.java(AgentRuns.FLAG, "-cp", newer, CommonProgram.class.getName()),
            "local");
    assertThat(startingWith("untracked", run.hits("local"))).isEmpty();
    assertThat(startingWith("tracked", run.misses("local")))
        .as("those with a library that may read files")
        .containsExactly(
            "tracked key of a column",
            "tracked key of a table",
            "tracked key of a table from CSV",
            "tracked key of fastutil",
            "tracked key of a matrix",
            "tracked key of Jackson's tree",
            "tracked key of Gson's tree");
  }

  @Test
  void itsProgramRunsUnchangedAndHits() {
    List<String> first = java("-cp", older, FirstProgram.class.getName()).lines();
    ChildJvm.Exit second = java("-cp", newer, FirstProgram.class.getName());
    assertThat(first.get(1)).as("misses").isNotEqualTo("0");
    assertThat(second.lines()).containsExactly(first.get(0), "0");
    assertThat(second.err()).isEmpty();
  }

  @Test
  void whatItTrackedStillHitsAndTheRestIsComputedOnce() throws IOException {
    try (RedisServer redis = RedisServer.start()) {
      String shared = ",remote=" + redis.uri();
      run(
          older,
          CommonProgram.class,
          "local",
          "secret,encrypt",
          "unused",
          "pushing,export=archive" + shared);
      Files.writeString(temp.resolve("named.txt"), "new\n2\n");

      SampleRun run =
          run(
              newer,
              CommonProgram.class,
              "fresh",
              "local",
              "secret,encrypt",
              "imported,import=archive",
              "pulled" + shared,
              "./local",
              "./imported",
              "pulled again" + shared);
      List<String> all = run.misses("fresh");
      for (String place : List.of("local", "secret", "imported", "pulled")) {
        assertThat(run.hits(place)).as(place).isNotEmpty().isEqualTo(startingWith("tracked", all));
        assertThat(run.results(place)).as(place).isEqualTo(run.results("fresh"));
      }
      for (String place : List.of("./local", "./imported", "pulled again")) {
        assertThat(run.hits(place)).as(place).isEqualTo(all);
      }
      assertThat(run.log()).isEmpty();
    }

    Files.writeString(temp.resolve("folder/other.txt"), "other");
    Files.writeString(temp.resolve("in.txt"), "other.txt");
    SampleRun edited = run(newer, CommonProgram.class, "unused", "truth");
    assertThat(edited.results("unused")).isEqualTo(edited.results("truth"));
  }

  private static List<String> startingWith(String word, List<String> calls) {
    return calls.stream().filter(call -> call.startsWith(word)).toList();
  }

  private SampleRun writeEveryNewForm(String... places) {
    String observed = SecondProgram.Observed.class.getName();
    SampleRun.of(temp, ChildJvm.java(AgentRuns.FLAG, "-cp", newer, observed), places);
    SampleRun second = run(newer, SecondProgram.class, places);
    run(newer, CommonProgram.class, places);
    return second;
  }

  @Test
  void itsCommandsAndItsOwnWritingLeaveNewResultsWhole() {
    writeEveryNewForm("program");
    java("-cp", older, FirstProgram.class.getName());
    assertThat(olderCommand("stats")).contains("stream", "loop", "site");
    assertThat(olderCommand("verify", "--repair")).contains("no damage");
    olderCommand("prune", "--expired", "--superseded");
    olderCommand("export", "--unsealed", "archive");
    try (MemoStore imported =
        MemoStore.builder(temp.resolve("imported")).clock(new TestClock()).open()) {
      imported.importTrusted(temp.resolve("archive"));
    }
    for (Class<?> program : List.of(SecondProgram.class, CommonProgram.class)) {
      SampleRun run = run(newer, program, "program", "imported");
      assertThat(run.lines()).isNotEmpty().allMatch(SampleRun.Line::isHit);
      assertThat(run.log()).isEmpty();
    }
  }

  private String olderCommand(String... words) {
    Stream<String> command =
        Stream.of("-cp", older, "dev.memostore.cli.Main", words[0], "--dir", "program");
    return java(Stream.concat(command, Stream.of(words).skip(1)).toArray()).out();
  }

  @Test
  void itMissesOnEveryNewFormAndNeverMisreadsOne() throws IOException {
    try (RedisServer redis = RedisServer.start()) {
      String shared = ",remote=" + redis.uri();
      Map<String, String> right =
          writeEveryNewForm("local,export=archive" + shared).results("local");
      Files.writeString(temp.resolve("named.txt"), "new\n2\n");
      String[] places = {"local", "imported,import=archive", "pulled" + shared, "fresh"};

      SampleRun common = run(older, CommonProgram.class, places);
      SampleRun second = run(older, SecondProgram.class, places);
      assertThat(second.log()).as("it met them").contains("unknown form");
      assertThat(common.hits("local")).contains("tracked blob").isEqualTo(common.hits("imported"));
      for (String place : List.of("local", "imported", "pulled")) {
        assertThat(common.results(place)).as(place).isEqualTo(common.results("fresh"));
        assertThat(common.hits(place)).as(place).allMatch(call -> call.startsWith("tracked"));
        // It cannot tell the two contents of the switched file apart in its own results either.
        assertThat(second.results(place)).as(place).isEqualTo(second.results("fresh"));
      }

      SampleRun back =
          run(newer, SecondProgram.class, "local", "imported", "pulled again" + shared);
      SampleRun commonBack =
          run(newer, CommonProgram.class, "local", "imported", "pulled again" + shared);
      for (String place : List.of("local", "imported", "pulled again")) {
        assertThat(back.results(place)).as(place).isEqualTo(right);
        assertThat(back.hits(place))
            .as(place)
            .containsAll(PIPELINES)
            .contains("plain lambda", "column", "image");
        assertThat(commonBack.results(place)).as(place).isEqualTo(common.results("fresh"));
      }
    }
  }
}
