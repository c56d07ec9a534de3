package dev.memostore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonArray;
import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import dev.memostore.Memo1;
import dev.memostore.MemoStore;
import dev.memostore.testing.ChildJvm;
import dev.memostore.testing.Sources;
import dev.memostore.testing.TestClock;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.net.URLClassLoader;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportTest {
  private static final String MARKUP = "<img src=x onerror=alert(1)>&amp;\"";
  private static final String JOB =
      """
      import dev.memostore.*;

      public class Job implements java.util.function.Consumer<MemoStore> {
        static int tax(int n) { return n / 5; }
        public void accept(MemoStore store) { store.named("total").function((Integer n) -> n + tax(n)).apply(99); }
      }
      """;

  @TempDir Path temp;
  private final TestClock clock = new TestClock();

  private void run(Consumer<MemoStore> job) {
    try (MemoStore store =
        MemoStore.builder(temp.resolve("store")).threshold(Duration.ZERO).clock(clock).open()) {
      job.accept(store);
    }
    clock.advance(Duration.ofDays(1));
  }

  private ChildJvm.Exit report(Path file) {
    StringWriter out = new StringWriter();
    StringWriter err = new StringWriter();
    int code =
        RootCommand.run(
            new Surroundings(new PrintWriter(out), new PrintWriter(err), Map.of(), clock, false),
            "report",
            file.toString(),
            "--dir",
            temp.resolve("store").toString());
    return new ChildJvm.Exit(code, out.toString(), err.toString());
  }

  private String page() throws IOException {
    Path file = temp.resolve("report.html");
    assertThat(report(file).succeeded().out()).contains(file.toString());
    return Files.readString(file);
  }

  private String text() throws IOException {
    return page().replaceAll("(?s)<head>.*</head>|</?b>", "").replaceAll("(<[^>]*>|\\s)+", " ");
  }

  @Test
  @SuppressWarnings("unchecked")
  void theLastRunsMissesNameTheEditedMethodAndTheChangedFile() throws Exception {
    Path input = temp.resolve("orders.csv");
    for (int night = 1; night <= 2; night++) {
      Files.writeString(input, "x".repeat(night));
      int days = 2 + night;
      try (URLClassLoader loader =
          Sources.load(
              Sources.of(JOB.replace("n / 5", "n / " + (5 + night)))
                  .compileTo(temp.resolve("build" + night)))) {
        Consumer<MemoStore> edited =
            (Consumer<MemoStore>) loader.loadClass("Job").getConstructor().newInstance();
        run(
            edited.andThen(
                store -> {
                  store.named("load").function((Path file) -> file.toString()).apply(input);
                  IntStream.range(0, days)
                      .forEach(store.named("rate").function((Integer day) -> day * 2)::apply);
                  store.named("quick").threshold(Duration.ofHours(1)).call(() -> 1);
                  store.named("picky").function((Integer n) -> n).keepIf(n -> false).apply(1);
                }));
      }
    }
    assertThat(text())
        .contains(
            "total code changed: Job.tax(int) changed 1 miss,",
            "load file changed: " + input + " 1 miss,",
            "rate new arguments 1 miss,",
            "quick too quick to store 1 miss,",
            "Not stored, so the next run will miss too: 1 (rejected)",
            "rate 2030-01-02 00:00:00",
            "3 hits, 1 miss",
            "rate 3 hits, 4 misses; 4 entries");
  }

  @Test
  void aRunThatOnlyHitsHasNoMissesToExplain() throws IOException {
    Consumer<MemoStore> job = store -> store.named("answer").call(() -> 42);
    run(job);
    assertThat(text()).contains("Why it missed");
    run(job);
    assertThat(text()).contains("1 hit, 0 misses").doesNotContain("Why it missed");
  }

  @Test
  void missesBeyondTheBudgetAreCountedAndNotExamined() throws IOException {
    run(
        store ->
            IntStream.range(0, 300).forEach(store.named("many").function((Integer n) -> n)::apply));
    Matcher counts =
        Pattern.compile("new arguments (\\d+) misses.* not examined (\\d+) miss").matcher(text());
    assertThat(counts.find()).isTrue();
    assertThat(Integer.parseInt(counts.group(1)))
        .isGreaterThanOrEqualTo(100)
        .isEqualTo(300 - Integer.parseInt(counts.group(2)));
  }

  @Test
  void clearingAFunctionForgetsItsEarlierMisses() throws IOException {
    run(
        store -> {
          Memo1<Integer, Integer> twice = store.named("twice").function(n -> 2 * n);
          IntStream.range(0, 5).forEach(twice::apply);
          twice.clear();
          twice.apply(1);
        });
    assertThat(text()).contains("0 hits, 1 miss", "twice new arguments 1 miss,");
  }

  @Test
  void anEmptyStoreHasAPageAndABadPlaceAnError() throws IOException {
    run(store -> {});
    assertThat(text()).contains("No run has used this store yet.");
    ChildJvm.Exit exit = report(temp.resolve("missing/report.html"));
    assertThat(exit.code()).isEqualTo(1);
    assertThat(exit.err()).contains("Cannot write the report", "a folder that exists");
  }

  private void runWithMarkup() {
    run(
        store -> {
          store
              .named(MARKUP + "x".repeat(150))
              .function((String text) -> new byte[4000])
              .apply("<script>alert(2)</script>");
          store.named("small").call(() -> new byte[1000]);
        });
  }

  @Test
  void namesAndArgumentsStayText() throws IOException {
    runWithMarkup();
    assertThat(page())
        .contains("&lt;img src=x onerror=alert(1)&gt;&amp;amp;&quot;", "&lt;script&gt;alert(2)")
        .doesNotContain("<img", "<script", "http:", "https:", "url(");
  }

  /** A second page holds the report in a wide and a narrow frame, and measures what is drawn. */
  private static final String INSPECTOR =
      """
      <!DOCTYPE html>
      <iframe src="report.html" width="1100"></iframe><iframe src="report.html" width="380"></iframe>
      <script>
      onload = () => {
        const page = frames[0].document;
        const overflow = frame => frame.document.documentElement.scrollWidth - frame.document.documentElement.clientWidth;
        document.body.textContent = encodeURIComponent(JSON.stringify({
          text: page.body.innerText,
          foreign: page.querySelectorAll('img, script, link, iframe').length,
          requests: frames[0].performance.getEntriesByType('resource').length,
          brokenLinks: [...page.links].filter(link => !page.querySelector(link.hash)).length,
          overflow: overflow(frames[0]) + overflow(frames[1]),
          space: [...page.querySelectorAll('#all-runs td:last-child .bar')]
              .map(bar => bar.offsetHeight && bar.offsetWidth).sort((a, b) => a - b)
        }));
      };
      </script>
      """;

  @Test
  @Tag("ecosystem")
  void aBrowserDrawsTheBarsToScaleShowsNamesAsTextAndLoadsNothing() throws IOException {
    runWithMarkup();
    page();
    Path inspector = Files.writeString(temp.resolve("inspector.html"), INSPECTOR);
    String dom =
        ChildJvm.run(
                new ProcessBuilder(
                    "chromium",
                    "--headless",
                    "--no-sandbox",
                    "--disable-gpu",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--host-resolver-rules=MAP * ~NOTFOUND",
                    "--allow-file-access-from-files",
                    "--user-data-dir=" + temp.resolve("profile"),
                    "--dump-dom",
                    inspector.toUri().toString()))
            .succeeded()
            .out();
    JsonObject seen =
        JsonParser.parseString(
                URLDecoder.decode(dom.replaceAll("(?s).*<body>|</body>.*", ""), UTF_8))
            .getAsJsonObject();

    assertThat(seen.get("text").getAsString()).contains(MARKUP, "<script>alert(2)</script>");
    for (String fault : List.of("foreign", "requests", "brokenLinks", "overflow")) {
      assertThat(seen.get(fault).getAsInt()).as(fault).isZero();
    }
    JsonArray space = seen.getAsJsonArray("space");
    assertThat(space.get(1).getAsDouble()).isGreaterThan(100);
    assertThat(space.get(1).getAsDouble() / space.get(0).getAsDouble()).isBetween(3.7, 4.3);
  }
}
