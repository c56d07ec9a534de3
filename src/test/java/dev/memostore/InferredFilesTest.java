package dev.memostore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.storage.PayloadPrefix;
import java.io.BufferedReader;
import java.io.File;
import java.io.FileReader;
import java.io.FileWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.text.NumberFormat;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Files that a function names by a string, with nothing declared. */
class InferredFilesTest extends StoreFixture {
  private static String folder;

  private String name(String file) {
    return temp.resolve(file).toString();
  }

  /** The job reads the file: a second run reuses it, an edit is seen, and nothing is warned of. */
  private void assertTracks(String file, Callable<String> job) throws Exception {
    Files.createDirectories(temp.resolve(file).getParent());
    write(file, "old\n1\n");
    assertThat(job.call()).contains("old");
    reopen();
    assertThat(job.call()).contains("old");
    assertThat(runs).hasValue(1);
    write(file, "new\n1\n");
    assertThat(job.call()).contains("new");
    assertThat(log.warnings()).isEmpty();
  }

  private static String firstLine(String name) throws IOException {
    try (BufferedReader in = new BufferedReader(new FileReader(name, UTF_8))) {
      return in.readLine();
    }
  }

  private static String read(Path file) {
    try {
      return Files.readString(file);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Test
  void aCapturedNameCountsByContent() throws Exception {
    String[] args = {name("in.txt"), name("unused.txt")};
    assertTracks("in.txt", () -> store.call(() -> ran(firstLine(args[0]))));
    write("unused.txt", "x");
    store.call(() -> firstLine(args[0]));
    assertThat(reasons(MemoEvent.Kind.MISS)).containsOnlyOnce(Reason.FILE_CHANGED);
  }

  @Test
  void aNameIsPutTogetherAsTheCodeDoes() throws Exception {
    String base = temp.toString();
    assertTracks(
        "2026/sales-03.csv",
        () ->
            store
                .named("f")
                .<Integer, Integer, String>function2(
                    (year, month) ->
                        ran(
                            firstLine(
                                base
                                    + File.separator
                                    + year
                                    + '/'
                                    + String.format("sales-%02d.csv", month))))
                .apply(2026, 3));
  }

  record Options(Map<String, String> files, List<String> parts) {}

  @Test
  void aNameIsFoundInsideObjectsAndMaps() throws Exception {
    Options options =
        new Options(Map.of("in", temp.toString(), "other", "/"), List.of("a", "in.txt"));
    assertTracks(
        "in.txt",
        () ->
            store.call(
                () -> ran(read(Path.of(options.files().get("in"), options.parts().get(1))))));
  }

  @Test
  void namesAreFollowedThroughStreamsAndLists() throws Exception {
    List<String> names = List.of(write("first.txt", "").toString(), name("in.txt"));
    assertTracks(
        "in.txt",
        () ->
            store.call(
                () -> {
                  List<Path> files = new ArrayList<>();
                  for (String each : names.stream().map(String::trim).sorted().toList()) {
                    files.add(Paths.get(each));
                  }
                  return ran(
                      files.parallelStream()
                          .map(InferredFilesTest::read)
                          .collect(Collectors.joining()));
                }));
  }

  static final class Config {
    static Config instance;
    final String text;

    @SuppressWarnings("UnnecessaryStringBuilder") // The name is to be followed through one.
    Config(String file) throws IOException {
      text = firstLine(new StringBuilder(folder).append('/').append(file).toString());
    }

    static Config get() throws IOException {
      if (instance == null) {
        instance = new Config("config.properties");
      }
      return instance;
    }
  }

  @Test
  void whatALazySingletonReadsCounts() throws Exception {
    folder = temp.toString();
    assertTracks(
        "config.properties",
        () -> {
          Config.instance = null;
          return store.call(() -> ran(Config.get().text));
        });
  }

  private static void collect(File directory, StringBuilder text) throws IOException {
    for (File entry : directory.listFiles()) {
      if (entry.isDirectory()) {
        collect(entry, text);
      } else {
        text.append(firstLine(entry.getPath()));
      }
    }
  }

  @Test
  void aFolderThatIsListedCountsWithAllBelowIt() throws Exception {
    String data = name("data");
    assertTracks(
        "data/deep/in.txt",
        () ->
            store.call(
                () -> {
                  StringBuilder text = new StringBuilder();
                  collect(new File(data), text);
                  return ran(text.toString());
                }));
  }

  @Test
  void aFileThatIsAddedToAListedFolderIsSeen() throws IOException {
    String data = Files.createDirectory(temp.resolve("data")).toString();
    Memo0<Integer> count = store.named("count").function0(() -> new File(data).list().length);
    assertThat(count.get()).isZero();
    write("data/a", "");
    assertThat(count.get()).isOne();
  }

  @Test
  void aSiblingOfAPathArgumentCounts() throws Exception {
    Path data = write("data.csv", "");
    assertTracks(
        "data.idx",
        () ->
            store.call(
                () ->
                    ran(
                        read(
                            data.resolveSibling(
                                data.getFileName().toString().replace(".csv", ".idx"))))));
  }

  @Test
  void aFileThatWasMissingCountsOnceItIsThere() throws IOException {
    String override = name("override");
    Memo0<String> setting =
        store
            .named("setting")
            .function0(() -> new File(override).exists() ? firstLine(override) : "default");
    assertThat(setting.get()).isEqualTo("default");
    write("override", "mine");
    assertThat(setting.get()).isEqualTo("mine");
  }

  @Test
  void aNameThatALibraryOpensCounts() throws Exception {
    String csv = name("in.csv");
    assertTracks(
        "in.csv",
        () ->
            store.call(
                () -> ran(tech.tablesaw.api.Table.read().csv(csv).columnNames().toString())));
  }

  @Test
  @DisabledOnOs(OS.WINDOWS)
  void aFileHandedToAChildProcessCounts() throws Exception {
    String in = name("in.txt");
    assertTracks(
        "in.txt",
        () ->
            store.call(
                () ->
                    ran(
                        new String(
                            new ProcessBuilder("cat", in).start().getInputStream().readAllBytes(),
                            UTF_8))));
  }

  @Test
  void anEmbeddedDatabaseCountsByItsFile() throws Exception {
    String url = "jdbc:sqlite:" + name("sales.db") + "?open_mode=1";
    Memo0<String> query =
        store
            .named("query")
            .function0(
                () -> {
                  try (Connection db = DriverManager.getConnection(url)) {
                    return db.getCatalog();
                  } catch (SQLException noDriver) {
                    return "none";
                  }
                });
    write("sales.db", "1");
    query.get();
    assertThat(query.isStored()).isTrue();
    write("sales.db", "2");
    assertThat(query.explain().detail()).isEqualTo(name("sales.db"));
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aNamedFileThatIsWrittenIsAnOutput() throws IOException {
    Memo2<String, String, Integer> convert =
        store
            .named("convert")
            .function2(
                (in, out) -> {
                  try (PrintWriter writer = new PrintWriter(out, UTF_8)) {
                    writer.print(firstLine(in));
                  }
                  return ran(1);
                });
    write("in", "a");
    convert.apply(name("in"), name("out"));
    convert.apply(name("in"), name("out"));
    assertThat(runs).hasValue(1);
    assertThat(convert.explain(name("in"), name("out")).detail())
        .endsWith("; depends on " + name("in") + "; wrote " + name("out"));
    Files.delete(temp.resolve("out"));
    convert.apply(name("in"), name("out"));
    assertThat(temp.resolve("out")).hasContent("a");
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aLogThatIsAppendedToDoesNotCount() throws IOException {
    String logFile = name("job.log");
    Memo1<Integer, Integer> job =
        store
            .named("job")
            .function(
                n -> {
                  Files.writeString(
                      Path.of(logFile),
                      "ran",
                      StandardOpenOption.CREATE,
                      StandardOpenOption.APPEND);
                  return ran(n);
                });
    List.of(1, 2, 1, 2).forEach(job::apply);
    assertThat(runs).hasValue(2);
  }

  private static int append(String file) throws IOException {
    try (Writer out = new FileWriter(file, UTF_8, true)) {
      out.write("row\n");
    }
    return 1;
  }

  private static String warningOfAppendingTo(String file) {
    return "A kept result of export does not include what it appends to "
        + file
        + ", so a hit adds nothing there. Return the rows, and write them outside the function. If the file is only a log, name it in ignoreFiles(...).";
  }

  private Memo1<String, Integer> exporting() {
    return store.named("export").version("1").function(file -> ran(append(file)));
  }

  @Test
  void rowsThatAreAppendedToADataFileAreWarnedOfInEachRunDespiteAVersion() throws IOException {
    for (int run = 1; run <= 2; run++) {
      write("result.csv", "header\n");
      exporting().apply(name("result.csv"));
      exporting().apply(name("other.jsonl"));
      assertThat(log.warnings())
          .hasSize(run)
          .containsOnly(warningOfAppendingTo(name("result.csv")));
      reopen();
    }
    assertThat(runs).hasValue(2);
  }

  @Test
  void appendingToALogAMarkerOrAnIgnoredFileHitsInSilence() {
    List<String> files =
        List.of("job.log", "auditLog.csv", "done.txt", "job.out", "marker", "seen.csv");
    for (int run = 0; run < 2; run++) {
      reopen(builder -> builder.ignoreFiles("seen.csv"));
      files.forEach(file -> exporting().apply(name(file)));
    }
    assertThat(runs).hasValue(files.size());
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void anAppendThatDidNotHappenOrIsPartOfAnOutputIsNotWarnedOf() throws IOException {
    String file = name("result.csv");
    store.named("untaken").call(() -> file.isEmpty() ? append(file) : 0);
    store.named("declared").outputs(Path.of(file)).call(() -> append(file));
    store
        .named("whole")
        .call(
            () -> {
              Files.writeString(Path.of(file), "header\n");
              return append(file);
            });
    assertThat(store.stats().entries()).isEqualTo(3);
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aDataFileWithAComputedNameIsWarnedOfByItsPattern() throws IOException {
    String start = name("part-");
    store.named("export").call(() -> append(start + new Random(1).nextInt(9) + ".csv"));
    assertThat(log.warnings()).containsExactly(warningOfAppendingTo(start + "{computed}.csv"));
  }

  @Test
  void aFileThatIsEitherAppendedToOrReplacedIsAnOutput() throws IOException {
    String out = name("out");
    Memo1<Boolean, Path> save =
        store
            .named("save")
            .function(
                appends ->
                    Files.writeString(
                        Path.of(out),
                        "text",
                        StandardOpenOption.CREATE,
                        appends
                            ? StandardOpenOption.APPEND
                            : StandardOpenOption.TRUNCATE_EXISTING));

    Files.delete(save.apply(false));

    assertThat(save.apply(false)).hasContent("text");
  }

  @Test
  void aFileThatIsReadAndThenChangedIsNeverTakenForAnOutput() throws IOException {
    String counter = name("counter");
    Memo0<Integer> next =
        store
            .named("next")
            .function0(
                () -> {
                  Path file = Path.of(counter);
                  int count = Files.exists(file) ? Integer.parseInt(read(file)) + 1 : 1;
                  Files.writeString(file, "" + count);
                  return count;
                });
    assertThat(List.of(next.get(), next.get(), next.get())).containsExactly(1, 2, 3);
    assertThat(log.warnings()).singleElement().asString().contains(counter, "outputs(...)");
  }

  @Test
  void aNameThatNoResourceCanHaveIsNoFault() {
    Memo1<String, Boolean> exists =
        store
            .named("exists")
            .function(name -> StoreFixture.class.getClassLoader().getResource(name) != null);

    assertThat(List.of("a:b", "%", "\0", "../..")).noneMatch(exists::apply);
  }

  @Test
  void aPropertyCountsByDigest() throws IOException {
    Memo0<String> region =
        store
            .named("region")
            .function0(() -> ran(System.getProperty("inferred.region", "north").length() + ""));
    try {
      assertThat(region.get()).isEqualTo("5");
      System.setProperty("inferred.region", "a secret place");
      assertThat(region.explain())
          .hasToString("miss, setting changed: the system property inferred.region");
      assertThat(region.get()).isEqualTo("14");
    } finally {
      System.clearProperty("inferred.region");
    }
    assertThat(region.get()).isEqualTo("5");
    assertThat(runs).hasValue(2);
  }

  @Test
  void aCallerInheritsWhatWasInferredForAStep() throws Exception {
    String in = name("in.txt");
    assertTracks(
        "in.txt",
        () -> {
          Memo1<String, String> step = store.named("step").function(InferredFilesTest::firstLine);
          return store.call(() -> ran(step.apply(in)));
        });
  }

  interface Reader {
    @Memoize
    String read(@ByName String file) throws IOException;
  }

  static final class PlainReader implements Reader {
    @Override
    public String read(String file) throws IOException {
      return firstLine(file);
    }
  }

  @Test
  void aNameMarkedByNameIsLeftAlone() throws IOException {
    Reader reader = store.wrap(Reader.class, new PlainReader());
    reader.read(write("in", "old").toString());
    assertThat(reader.read(write("in", "new").toString())).isEqualTo("old");
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aNameThatCannotBeFollowedIsStillLookedForInObjectsAndConfigurations() throws IOException {
    JsonObject options = new JsonObject();
    options.addProperty("input", write("a.txt", "old").toString());
    String configuration = write("job.conf", write("b.txt", "old").toString()).toString();
    Memo0<String> job =
        store
            .named("job")
            .function0(
                () ->
                    firstLine(options.get("input").getAsString())
                        + firstLine(firstLine(configuration)));
    assertThat(job.get()).isEqualTo("oldold");
    write("a.txt", "new");
    assertThat(job.get()).isEqualTo("newold");
    write("b.txt", "new");
    assertThat(job.get()).isEqualTo("newnew");
    assertThat(log.warnings()).singleElement().asString().contains("a file whose name it computes");
  }

  @Test
  void aFileThatIsWrittenAndThenReadBackIsNoInput() throws Exception {
    String in = name("in.txt");
    assertTracks(
        "in.txt",
        () ->
            store.call(
                () -> {
                  Files.writeString(Path.of(in + ".sorted"), firstLine(in));
                  return ran(Files.readString(Path.of(in + ".sorted")));
                }));
  }

  @Test
  void aCounterThatIsFirstGivenAStartIsStillAnInput() {
    String counter = name("counter");
    Memo0<Integer> next =
        store
            .named("next")
            .function0(
                () -> {
                  Path file = Path.of(counter);
                  if (!Files.exists(file)) {
                    Files.writeString(file, "0");
                  }
                  int count = Integer.parseInt(read(file)) + 1;
                  Files.writeString(file, "" + count);
                  return count;
                });
    assertThat(List.of(next.get(), next.get(), next.get())).containsExactly(1, 2, 3);
  }

  @Test
  void whatAMemoizedCallReadsOnAnotherThreadCountsForItsCaller() throws Exception {
    String in = name("in.txt");
    assertTracks(
        "in.txt",
        () ->
            store.call(
                () ->
                    ran(
                        CompletableFuture.supplyAsync(
                                () -> store.named("inner").call(() -> read(Path.of(in))),
                                task -> new Thread(task).start())
                            .join())));
  }

  static class Catalog {
    @NotKey final AtomicInteger runs;
    private final String home;

    Catalog(AtomicInteger runs, String home) {
      this.runs = runs;
      this.home = home;
    }

    @Memoize
    String describe(String item) {
      runs.incrementAndGet();
      return new HashMap<String, String>()
          .computeIfAbsent(item, key -> read(Path.of(home, key + ".txt")));
    }
  }

  @Test
  void aMethodsFieldsAndArgumentsNameItsFiles() throws Exception {
    assertTracks("in.txt", () -> store.create(Catalog.class, runs, temp.toString()).describe("in"));
  }

  /** Leaves each result as the first release stored it: the value, and no record. */
  private void stripRecords() throws IOException {
    store.close();
    Disk.Options options =
        new Disk.Options(Disk.Access.EXISTING, OptionalLong.empty(), clock, problem -> {});
    try (Disk disk = Disk.open(directory(), options)) {
      List<dev.memostore.internal.entry.Entry> entries = new ArrayList<>();
      disk.inventory().forEach(entries::add);
      for (var entry : entries) {
        try (InputStream in = entry.open()) {
          PayloadPrefix bare =
              new PayloadPrefix(PayloadPrefix.read(in).preview(), DependencyRecord.EMPTY);
          disk.put(
              entry.header(),
              out -> {
                bare.write(out);
                in.transferTo(out);
              },
              disk.mark());
        }
      }
    }
    reopen();
  }

  @Test
  void aResultOfTheFirstReleaseHitsUnlessItMissedAFile() throws IOException {
    Path file = write("in", "a");
    Supplier<Memo1<Path, String>> byPath =
        () -> store.named("path").function(InferredFilesTest::read);
    Supplier<Memo1<String, String>> byName =
        () -> store.named("name").function(InferredFilesTest::firstLine);
    byPath.get().apply(file);
    byName.get().apply(file.toString());
    stripRecords();
    assertThat(byPath.get().isStored(file)).isTrue();
    assertThat(byName.get().explain(file.toString()).detail())
        .isEqualTo(file + " was not tracked when the result was stored");
    byName.get().apply(file.toString());
    reopen();
    assertThat(byName.get().isStored(file.toString())).isTrue();
  }

  @Test
  void aResultOfTheFirstReleaseHitsWithAWarningIfItAppendedToADataFile() throws IOException {
    exporting().apply(name("result.csv"));
    stripRecords();
    exporting().apply(name("result.csv"));
    assertThat(runs).hasValue(1);
    assertThat(log.warnings()).hasSize(2).containsOnly(warningOfAppendingTo(name("result.csv")));
  }

  @Test
  void aResultOfTheFirstReleaseHitsUnlessItAsksForADefault() throws IOException {
    Supplier<Memo0<String>> plain =
        () -> store.named("plain").function0(() -> NumberFormat.getInstance(Locale.ROOT).format(1));
    Supplier<Memo0<String>> zoned =
        () -> store.named("zoned").function0(() -> ZoneId.systemDefault().getId());
    plain.get().get();
    zoned.get().get();
    stripRecords();

    assertThat(plain.get().isStored()).isTrue();
    assertThat(zoned.get().explain().detail())
        .isEqualTo("the default time zone was not tracked when the result was stored");
  }

  @Test
  void chainedStepsMayShareAHelperThatOpensFiles() throws Exception {
    String first = name("in.txt");
    String second = write("other.txt", "!").toString();
    assertTracks(
        "in.txt",
        () -> {
          LazyValue<String> loaded = store.named("load").lazy(() -> firstLine(first));
          return store.named("join").lazy(() -> ran(loaded.get() + firstLine(second))).get();
        });
  }
}
