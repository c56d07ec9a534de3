package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.RedisServer;
import dev.memostore.testing.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles and runs every Java block of the README and the docs. A line that ends in {@code // =>
 * text} must evaluate to that text.
 */
class DocsTest {
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```java\\R(.*?)^```");
  private static final Pattern LINK = Pattern.compile("]\\(([^):#]+)[^):]*\\)");

  private static final String IMPORTS =
      """
      import com.esotericsoftware.kryo.*; import com.esotericsoftware.kryo.io.Input;
      import dev.memostore.*; import dev.memostore.micrometer.*; import dev.memostore.spring.*;
      import java.io.*; import java.math.*; import java.net.URI; import java.nio.file.*; import java.time.*;
      import java.util.*; import java.util.concurrent.*; import java.util.function.*; import java.util.stream.*;
      import javax.sql.DataSource; import tech.tablesaw.api.Table;
      import org.springframework.cache.CacheManager; import org.springframework.cache.annotation.*;
      import org.springframework.cache.interceptor.KeyGenerator; import org.springframework.context.annotation.*;
      """;

  /** What the blocks take for granted. */
  private static final String WORLD =
      """
      public class World {
        static final Path input = Path.of("input.txt"), target = Path.of("target.txt");
        static final LocalDate day = LocalDate.of(2030, 1, 1);
        static final io.micrometer.core.instrument.MeterRegistry registry = new io.micrometer.core.instrument.simple.SimpleMeterRegistry();
        record Report(String text) {}
        static Report analyze(Path file, int depth) throws IOException { return new Report(Files.readString(file) + depth); }
        static void export(Path from, Path to) throws IOException { Files.writeString(to, Files.readString(from)); }
        static class Rates { static double fetch(String currency, LocalDate day) { return 1.5; } }
        interface Pricing { @Memoize double price(String item); }
        static class SlowPricing implements Pricing { public double price(String item) { return 2; } }
        static class Solver { Solver(int size) {} @Memoize long solve(int n) { return n; } }

        static void expect(Object actual, String text) {
          if (!text.equals(String.valueOf(actual))) throw new AssertionError(actual + " is not " + text);
        }

        public static void main(String[] blocks) throws Exception {
          for (String block : blocks) {
            Files.writeString(input, "text");
            Class<?> type = Class.forName(block);
            if (type.isAnnotationPresent(Configuration.class)) {
              try (var context = new AnnotationConfigApplicationContext(type)) {
                expect(context.getBean(CacheManager.class).getCache("cache").get("key", () -> 1), "1");
              }
              continue;
            }
            try (MemoStore store = MemoStore.builder(Path.of(block)).threshold(Duration.ZERO).open()) {
              type.getMethod("run", MemoStore.class).invoke(null, store);
            }
          }
        }
      }
      """;

  @TempDir Path temp;

  private static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Path.of("docs"))) {
      return docs.filter(file -> file.toString().endsWith(".md")).sorted().toList();
    }
  }

  private static List<String> blocksOf(Path page) throws IOException {
    // A module descriptor cannot run here; the consuming project has the one that the docs show.
    return BLOCK
        .matcher(Files.readString(page))
        .results()
        .map(block -> block.group(1))
        .filter(block -> !block.startsWith("module "))
        .toList();
  }

  private static String asClass(String name, String block) {
    String checked =
        Pattern.compile("(?m)^(.*);\\s*// => (.*)$")
            .matcher(block)
            .replaceAll(
                line ->
                    Matcher.quoteReplacement(
                        "expect(" + line.group(1) + ", \"" + line.group(2) + "\");"));
    String kryosOutput =
        block.contains("Serializer") ? "import com.esotericsoftware.kryo.io.Output;\n" : "";
    return kryosOutput
        + IMPORTS
        + "public class "
        + name
        + " extends World { public static void run(MemoStore store) throws Exception {\n"
        + checked
        + "}}";
  }

  @Test
  void everyBlockOfTheDocsRuns() throws IOException {
    List<String> sources = new ArrayList<>(List.of(IMPORTS + WORLD));
    List<String> names = new ArrayList<>();
    for (Path page : pages()) {
      for (String block : blocksOf(page)) {
        Matcher ownClass = Pattern.compile("(?m)^public class (\\w+)").matcher(block);
        boolean isClass = ownClass.find();
        String name =
            isClass
                ? ownClass.group(1)
                : page.getFileName().toString().replace(".md", "") + names.size();
        names.add(name);
        sources.add(isClass ? IMPORTS + block : asClass(name, block));
      }
    }
    assertThat(names).hasSizeGreaterThan(15);
    Path classes = Sources.of(sources.toArray(String[]::new)).compileTo(temp.resolve("classes"));
    try (RedisServer redis = RedisServer.start()) {
      ProcessBuilder java =
          ChildJvm.java("-cp", ChildJvm.classPathWith(classes), "World").directory(temp.toFile());
      java.command().addAll(names);
      java.environment().put("REDIS_URL", redis.uri().toString());
      java.environment().put("MEMO_SECRET", EncryptionTest.SECRET);
      assertThat(ChildJvm.run(java).succeeded().err())
          .doesNotContain("was not stored", "belongs to no memoized computation");
    }
  }

  @Test
  void theReadmesProgramHitsInItsSecondRun() throws IOException {
    Path program =
        Files.writeString(temp.resolve("Prime.java"), blocksOf(Path.of("README.md")).get(0));
    ProcessBuilder java =
        ChildJvm.java("-cp", ChildJvm.CLASS_PATH, program).directory(temp.toFile());
    // Big numbers are many times slower without the optimizing compiler.
    java.command().remove("-XX:TieredStopAtLevel=1");
    String[] first = ChildJvm.run(java).succeeded().out().split(": ", 2);
    assertThat(first[1]).contains("misses 1, writes 1");
    assertThat(ChildJvm.run(java).succeeded().out()).startsWith(first[0] + ": hits 1");
  }

  @Test
  void everyLinkLeadsToAFileAndTheReadmeListsEveryPage() throws IOException {
    Path readme = Path.of("README.md");
    for (Path page : Stream.concat(Stream.of(readme), pages().stream()).toList()) {
      LINK.matcher(Files.readString(page))
          .results()
          .forEach(link -> assertThat(page.resolveSibling(link.group(1))).exists());
      assertThat(
              page.equals(readme)
                  || Files.readString(readme).contains("(docs/" + page.getFileName() + ")"))
          .as("%s is listed", page)
          .isTrue();
    }
  }
}
