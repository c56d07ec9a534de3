package bench;

import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Runs the benchmarks, all or the sections that are named, and prints a table of ratios. */
public final class Report {
  private static final List<String> PEERS = List.of("Ehcache", "SQLite", "RocksDB", "HTreeMap");
  private static final int COLD_STARTS = 11;
  static final double NO_TARGET = Double.NaN;

  private Report() {}

  private interface Section {
    void run() throws Exception;
  }

  public static void main(String[] args) throws Exception {
    Map<String, Section> sections = new LinkedHashMap<>();
    sections.put("hit", Report::diskHits);
    sections.put("scaling", Report::scaling);
    sections.put("memory", Report::memory);
    sections.put("recursion", Report::recursion);
    sections.put("miss", Report::misses);
    sections.put("start", Report::starts);
    sections.put("key", Report::largeKeys);
    sections.put("file", Report::largeInput);
    sections.put("restore", Report::largeResults);
    sections.put("rows", RowsReport::rows);
    sections.put("growth", RowsReport::growth);
    sections.put("size", Report::size);
    if (Files.exists(AgentJobs.AGENT)) {
      sections.put("agent", Report::agent);
    }
    List<String> chosen = args.length == 0 ? List.copyOf(sections.keySet()) : List.of(args);
    if (!sections.keySet().containsAll(chosen)) {
      throw new IllegalArgumentException("The sections are " + sections.keySet());
    }
    Data.empty("");
    System.out.println(
        "| Work | memostore | Against | Its figure | Ratio | Target | Met |\n|---|---|---|---|---|---|---|");
    for (String name : chosen) {
      sections.get(name).run();
    }
    Data.delete(Data.ROOT);
  }

  private static void diskHits() throws Exception {
    List<Double> targets = List.of(0.5, 0.5, 0.8, NO_TARGET);
    for (int entries : List.of(100_000, 1_000_000)) {
      double ours = inTurns(1, hit("memostore", entries))[0];
      for (int i = 0; i < PEERS.size(); i++) {
        atMost(
            targets.get(i),
            format("Disk hit, %,d entries", entries),
            ours,
            PEERS.get(i),
            inTurns(1, hit(PEERS.get(i), entries))[0]);
      }
    }
  }

  private static ChainedOptionsBuilder hit(String memoizer, int entries) throws Exception {
    Data.filled(memoizer, entries);
    return jmh("DiskHit.hit").param("memoizer", memoizer).param("entries", "" + entries);
  }

  private static void scaling() throws Exception {
    int entries = 100_000;
    double[] nanos = inTurns(2, hit("memostore", entries).threads(2), hit("memostore", entries));
    atLeast(1.7, "Disk hits, 2 threads", 2e9 / nanos[0], "1 thread", 1e9 / nanos[1]);
    Path store = Data.filled("memostore", entries);
    double[] alone = new double[3];
    double[] together = new double[3];
    for (int round = 0; round < alone.length; round++) {
      alone[round] = (double) NewJvm.hitsPerSecondOf(1, store, entries);
      together[round] = (double) NewJvm.hitsPerSecondOf(2, store, entries);
    }
    atLeast(1.7, "Disk hits, 2 processes", median(together), "1 process", median(alone));
  }

  private static void memory() throws RunnerException {
    double[] nanos = inTurns(3, jmh("MemoryHit.memostore"), jmh("MemoryHit.caffeine"));
    atMost(3, "Memory hit", nanos[0], "Caffeine", nanos[1]);
  }

  private static void recursion() throws RunnerException {
    double[] nanos =
        inTurns(1, jmh("Knapsack.memostore"), jmh("Knapsack.hashMap"), jmh("Knapsack.caffeine"));
    atMost(6, "Knapsack, 1 million states", nanos[0], "`HashMap`", nanos[1]);
    atMost(NO_TARGET, "Knapsack, 1 million states", nanos[0], "Caffeine", nanos[2]);
  }

  private static void misses() throws RunnerException {
    double ours = missNanos("memostore");
    for (String peer : PEERS) {
      atMost(
          peer.equals("SQLite") ? 0.7 : NO_TARGET, "Miss and store", ours, peer, missNanos(peer));
    }
  }

  private static double missNanos(String memoizer) throws RunnerException {
    return inTurns(1, jmh("MissAndStore.fill").param("memoizer", memoizer))[0]
        / MissAndStore.ENTRIES;
  }

  private static void starts() throws Exception {
    List<Object[]> jobs = new ArrayList<>();
    for (int entries : List.of(1_000, 1_000_000)) {
      jobs.add(
          new Object[] {"first hit", "memostore with memory", Data.filled("memostore", entries)});
      jobs.add(new Object[] {"first hit", "Ehcache", Data.filled("Ehcache", entries)});
    }
    double[][] nanos = new double[jobs.size()][COLD_STARTS];
    for (int round = 0; round < COLD_STARTS; round++) {
      for (int job = 0; job < jobs.size(); job++) {
        nanos[job][round] = (double) NewJvm.result(NewJvm.start(jobs.get(job)));
      }
    }
    double[] medians = Stream.of(nanos).mapToDouble(Report::median).toArray();
    atMost(0.7, "Open to first hit, 1,000 entries", medians[0], "Ehcache", medians[1]);
    atMost(0.7, "Open to first hit, 1,000,000 entries", medians[2], "Ehcache", medians[3]);
    atMost(1.3, "Open to first hit, 1,000,000 entries", medians[2], "1,000 entries", medians[0]);
  }

  private static void agent() throws Exception {
    Path files = Data.empty("small files");
    AgentJobs.writeFiles(files);
    for (String job : List.of("nothing", "hit")) {
      double[] nanos = withAndWithoutAgent(job, files, COLD_STARTS, true);
      double more = nanos[0] - nanos[1];
      row(
          job.equals("hit") ? "Agent: a whole run with one hit" : "Agent: a JVM that does nothing",
          time(nanos[0]),
          "No agent",
          time(nanos[1]),
          "+" + time(more),
          "<= +150 ms",
          more <= 150e6 ? "yes" : "**no**");
    }
    Map<String, String> jobs = new LinkedHashMap<>();
    jobs.put("files", "10,000 small files, outside computations");
    jobs.put("tasks", "200,000 empty tasks, outside computations");
    jobs.put("streams", "2,000 parallel streams, outside computations");
    jobs.put("singleton", "50 million calls of a lazy getter");
    jobs.put("files in key", "10,000 small files in a folder that is in the key");
    for (Map.Entry<String, String> job : jobs.entrySet()) {
      double[] nanos = withAndWithoutAgent(job.getKey(), files, 5, false);
      atMost(1.03, "Agent: " + job.getValue(), nanos[0], "No agent", nanos[1]);
    }
    double[] nanos = withAndWithoutAgent("files in record", files, 5, false);
    atMost(
        1.03,
        "Agent: 10,000 small files that only it sees",
        nanos[0],
        "No agent, so untracked",
        nanos[1]);
  }

  /** Medians of JVMs that take turns: of what the job prints, or of the whole process. */
  private static double[] withAndWithoutAgent(String job, Path files, int rounds, boolean isWhole)
      throws Exception {
    double[][] nanos = new double[2][rounds];
    Path store = Data.empty("agent store");
    for (int round = isWhole ? -1 : 0; round < rounds; round++) {
      for (int side = 0; side < 2; side++) {
        List<String> flags = side == 0 ? List.of("-javaagent:" + AgentJobs.AGENT) : List.of();
        long start = System.nanoTime();
        long printed = NewJvm.result(NewJvm.startMain(flags, AgentJobs.class, job, files, store));
        nanos[side][Math.max(0, round)] = (double) (isWhole ? System.nanoTime() - start : printed);
      }
    }
    return new double[] {median(nanos[0]), median(nanos[1])};
  }

  private static void largeKeys() throws RunnerException {
    double raw = inTurns(1, jmh("LargeValues.sha1"))[0];
    for (String type : List.of("byte", "double")) {
      RunResult result =
          new Runner(
                  jmh("LargeValues.key").param("type", type).addProfiler(GCProfiler.class).build())
              .runSingle();
      String work = "Key of a 256 MB `" + type + "[]`";
      atMost(1 / 0.7, work, medianOf(result), "Raw SHA-1", raw);
      double allocated = result.getSecondaryResults().get("gc.alloc.rate.norm").getScore();
      row(
          work + ", allocated",
          format("%.0f KB", allocated / 1e3),
          "",
          "",
          "",
          "no copy",
          allocated < LargeValues.BYTES / 100.0 ? "yes" : "**no**");
    }
  }

  private static void largeInput() throws Exception {
    Path input = Data.empty("input").resolve("input");
    try (OutputStream out = Files.newOutputStream(input)) {
      byte[] block = new byte[1 << 20];
      for (int i = 0; i < 1024; i++) {
        new SplittableRandom(i).nextBytes(block);
        out.write(block);
      }
    }
    // A file of the last moments is read again, since it could change within its timestamp's tick.
    Thread.sleep(3_000);
    Object[] args = {"file", Data.empty("file"), input};
    double miss = (double) NewJvm.result(NewJvm.start(args));
    double hit = (double) NewJvm.result(NewJvm.start(args));
    row(
        "Bytes read by a new JVM's hit on a 1 GB input",
        format("%.1f MB", hit / 1e6),
        "Its miss",
        format("%.0f MB", miss / 1e6),
        format("%.3f", hit / miss),
        "not read",
        hit < miss / 20 ? "yes" : "**no**");
  }

  private static void largeResults() throws RunnerException {
    double[] doubles = inTurns(1, jmh("LargeValues.restoreDoubles"), jmh("LargeValues.readFile"));
    atMost(2, "Restoring a 256 MB `double[]`", doubles[0], "Plain file", doubles[1]);
    atMost(
        NO_TARGET,
        "Restoring a 256 MB `double[]`",
        doubles[0],
        "LZ4 alone, on 256 MB of text",
        inTurns(1, jmh("LargeValues.lz4"))[0]);
    double[] trades = inTurns(1, jmh("LargeValues.restoreTrades"), jmh("LargeValues.kryo"));
    atMost(1.3, "Restoring 1 million records", trades[0], "Kryo", trades[1]);
  }

  private static void size() throws Exception {
    int entries = 100_000;
    // Hits are counted in files of their own, so each entry gets one.
    try (Memoizer store = Memoizer.open("memostore", Data.filled("memostore", entries))) {
      for (int i = 0; i < entries; i++) {
        store.call(i);
      }
    }
    double ours = overhead("memostore", entries);
    double peer = overhead("SQLite", entries);
    row(
        "Disk per entry beyond the value",
        format("%.0f B", ours),
        "SQLite",
        format("%.0f B", peer),
        format("%.2f", ours / peer),
        "<= 100 B",
        ours <= 100 ? "yes" : "**no**");
  }

  private static double overhead(String memoizer, int entries) throws Exception {
    return (double) Data.size(Data.filled(memoizer, entries)) / entries - Memoizer.VALUE_BYTES;
  }

  private static ChainedOptionsBuilder jmh(String benchmark) {
    // These start from a collected heap, so that none pays for the garbage of the one before.
    boolean isSingleShot = benchmark.startsWith("Knapsack") || benchmark.startsWith("LargeValues");
    return new OptionsBuilder()
        .include("bench\\." + benchmark + "$")
        .forks(1)
        .jvmArgs(NewJvm.fixedHeap(isSingleShot ? "3g" : "1g").toArray(String[]::new))
        .shouldDoGC(isSingleShot)
        .timeUnit(TimeUnit.NANOSECONDS)
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
  }

  /** Median nanoseconds over JVMs that take turns, so that a slow spell falls on all alike. */
  private static double[] inTurns(int rounds, ChainedOptionsBuilder... benchmarks)
      throws RunnerException {
    double[][] nanos = new double[benchmarks.length][rounds];
    for (int round = 0; round < rounds; round++) {
      for (int i = 0; i < benchmarks.length; i++) {
        nanos[i][round] = medianOf(new Runner(benchmarks[i].build()).runSingle());
      }
    }
    return Stream.of(nanos).mapToDouble(Report::median).toArray();
  }

  private static double medianOf(RunResult result) {
    return result.getPrimaryResult().getStatistics().getPercentile(50);
  }

  static double median(double[] values) {
    double[] sorted = Arrays.stream(values).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }

  static void atMost(double target, String work, double ours, String peer, double theirs) {
    boolean hasTarget = !Double.isNaN(target);
    String met = ours / theirs <= target ? "yes" : "**no**";
    row(
        work,
        time(ours),
        peer,
        time(theirs),
        format("%.2f", ours / theirs),
        hasTarget ? format("<= %.2f", target) : "",
        hasTarget ? met : "");
  }

  private static void atLeast(double target, String work, double ours, String peer, double theirs) {
    row(
        work,
        format("%.2f M/s", ours / 1e6),
        peer,
        format("%.2f M/s", theirs / 1e6),
        format("%.2f", ours / theirs),
        format(">= %.2f", target),
        ours / theirs >= target ? "yes" : "**no**");
  }

  private static String time(double nanos) {
    return nanos < 500
        ? format("%.1f ns", nanos)
        : nanos < 1e6 ? format("%.2f us", nanos / 1e3) : format("%.0f ms", nanos / 1e6);
  }

  private static void row(String... cells) {
    System.out.println("| " + String.join(" | ", cells) + " |");
  }

  @SuppressWarnings("AnnotateFormatMethod")
  static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
