package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Sources;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Edit, rebuild and run again, each time in a new JVM. */
class CodeEditTest {
  private static final String JOB =
      """
      import dev.memostore.*;
      import java.nio.file.Path;
      import java.time.Duration;

      public class Job {
        interface Rounding { int round(int n); }
        static class Down implements Rounding { public int round(int n) { return n / 10 * 10; } }
        record Total(int amount) {}

        static int tax(int n) { return n / 5; }
        static Total total(int n, Rounding rounding) { return new Total(rounding.round(n + tax(n))); }

        public static void main(String[] args) {
          try (MemoStore store = MemoStore.builder(Path.of(args[0])).threshold(Duration.ZERO).open()) {
            Memo2<Integer, Rounding, Total> total = store.named("total").function2(Job::total);
            Explanation why = total.explain(99, new Down());
            System.out.println(total.apply(99, new Down()) + " " + (why.isHit() ? "hit" : why));
          }
        }
      }
      """;

  @TempDir Path temp;
  private int builds;

  private String run(String source) {
    Path classes = Sources.of(source).compileTo(temp.resolve("build" + builds++));
    ChildJvm.Exit exit =
        ChildJvm.run(
            ChildJvm.java("-cp", ChildJvm.classPathWith(classes), "Job", temp.resolve("store")));
    return exit.succeeded().out().strip();
  }

  @Test
  void editingAHelperRecomputesItsCallersAndUndoingItHitsAgain() {
    assertThat(run(JOB)).isEqualTo("Total[amount=110] miss, new arguments");
    assertThat(run(JOB.replace("n / 5", "n / 2")))
        .isEqualTo("Total[amount=140] miss, code changed: Job.tax(int) changed");
    assertThat(
            run(
                JOB.replace(
                    "static int tax",
                    "// A comment.\n static Runnable other() { return () -> {}; }\n static int tax")))
        .isEqualTo("Total[amount=110] hit");
    assertThat(run(JOB.replace("n / 10 * 10", "n")))
        .startsWith("Total[amount=118] miss, code changed: ")
        .contains("Down.round(int) changed");
  }

  @Test
  void withoutTrackingAResultOutlastsEditsButNotAChangeOfItsClass() {
    String untracked = JOB.replace(".function2", ".trackCode(false).function2");
    run(untracked);
    assertThat(run(untracked.replace("n / 5", "n / 2"))).isEqualTo("Total[amount=110] hit");
    assertThat(run(untracked.replace("int amount", "double amount")))
        .startsWith("Total[amount=110.0] miss, unreadable: ");
  }

  @Test
  void aRebuildInMidRunNeverFilesAnOldResultUnderTheNewCode() {
    String waiting =
        JOB.replace(
            "try (MemoStore",
            "System.out.println(\"loaded\"); new java.util.Scanner(System.in).hasNextLine(); try (MemoStore");
    Path classes = Sources.of(waiting).compileTo(temp.resolve("classes"));
    ProcessBuilder job =
        ChildJvm.java("-cp", ChildJvm.classPathWith(classes), "Job", temp.resolve("store"));
    try (ChildJvm child = ChildJvm.start(job)) {
      assertThat(child.readLine()).isEqualTo("loaded");
      Sources.of(waiting).edit("n / 5", "n / 2").compileTo(classes);
      ChildJvm.Exit exit = child.finish().succeeded();
      assertThat(exit.out()).startsWith("Total[amount=110] miss, code untracked");
      assertThat(exit.err()).contains("The result of total was not stored");
    }
    assertThat(ChildJvm.run(job).succeeded().out()).contains("Total[amount=140] miss");
  }

  @Test
  void aSingleFileProgramHitsAndNoticesEdits() throws IOException {
    Path file = Files.writeString(temp.resolve("Job.java"), JOB);
    ProcessBuilder job = ChildJvm.java("-cp", ChildJvm.CLASS_PATH, file, temp.resolve("store"));
    assertThat(ChildJvm.run(job).succeeded().out()).startsWith("Total[amount=110] miss");
    assertThat(ChildJvm.run(job).succeeded().out()).startsWith("Total[amount=110] hit");
    Files.writeString(file, JOB.replace("n / 5", "n / 2"));
    assertThat(ChildJvm.run(job).succeeded().out())
        .startsWith("Total[amount=140] miss, code changed");
  }

  @Test
  void twoClassLoadersOfOneStoreEachGetTheirOwnClasses() throws Exception {
    Path classes =
        Sources.of(
                """
                public class Plugin implements java.util.function.Function<dev.memostore.MemoStore, Object> {
                  record Answer(int n) {}
                  public Object apply(dev.memostore.MemoStore store) { return store.call(() -> new Answer(42)); }
                }
                """)
            .compileTo(temp.resolve("plugin"));
    try (MemoStore store =
        MemoStore.builder(temp.resolve("store")).threshold(Duration.ZERO).open()) {
      for (int i = 0; i < 2; i++) {
        try (URLClassLoader loader = Sources.load(classes)) {
          Object plugin = loader.loadClass("Plugin").getConstructor().newInstance();
          Object answer = Function.class.getMethod("apply", Object.class).invoke(plugin, store);
          assertThat(answer.getClass().getClassLoader()).isSameAs(loader);
        }
      }
      assertThat(store.stats().diskHits()).isEqualTo(1);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "String secret, transient String secret",
    "(\"a\"), (\"b\")",
    "Row(int n) {}, Row(int n) { public int n() { return 2; } }"
  })
  void whatAMapperSeesOfAnObjectCounts(String before, String after) {
    String job =
        """
        import dev.memostore.*;

        public class Job {
          record Row(int n) {}
          static class Page { Row row = new Row(1); String secret = "s"; Kind kind = Kind.A; }
          enum Kind { @com.google.gson.annotations.SerializedName("a") A }

          static String json() { return new com.google.gson.Gson().toJson(new Page()); }

          public static void main(String[] args) {
            var builder = MemoStore.builder(java.nio.file.Path.of(args[0])).threshold(java.time.Duration.ZERO);
            try (MemoStore store = builder.open()) {
              System.out.println(store.call(Job::json) + " " + json());
            }
          }
        }
        """;
    String[] first = run(job).split(" ", -1);
    String[] edited = run(job.replace(before, after)).split(" ", -1);
    assertThat(edited[0]).isEqualTo(edited[1]).isNotEqualTo(first[0]);
  }
}
