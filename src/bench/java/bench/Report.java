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
  private static final int FORKS = Integer.getInteger("forks", 2);
  private static final int COLD_STARTS = 11;
  private static final double NO_TARGET = Double.NaN;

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
    sections.put("size", Report::size);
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
    Map<String, Double> targets =
        Map.of("Ehcache", 0.5, "SQLite", 0.5, "RocksDB", 0.8, "HTreeMap", NO_TARGET);
    for (int entries : List.of(100_000, 1_000_000)) {
      double ours = hitNanos("memostore", entries, 1);
      for (String peer : PEERS) {
        atMost(
            targets.get(peer),
            format("Disk hit, %,d entries", entries),
            ours,
            peer,
            hitNanos(peer, entries, 1));
      }
    }
  }

  private static double hitNanos(String memoizer, int entries, int threads) throws Exception {
    Data.filled(memoizer, entries);
    return nanos(
        jmh("DiskHit.hit")
            .param("memoizer", memoizer)
            .param("entries", "" + entries)
            .threads(threads));
  }

  private static void scaling() throws Exception {
    for (int entries : List.of(100_000, 1_000_000)) {
      String work = format("Disk hits, %,d entries, ", entries);
      atLeast(
          1.7,
          work + "2 threads",
          2e9 / hitNanos("memostore", entries, 2),
          "1 thread",
          1e9 / hitNanos("memostore", entries, 1));
      Object[] args = {"hits", Data.filled("memostore", entries), entries};
      long alone = NewJvm.result(NewJvm.start(args));
      Process first = NewJvm.start(args);
      Process second = NewJvm.start(args);
      atLeast(
          1.7,
          work + "2 processes",
          (double) NewJvm.result(first) + NewJvm.result(second),
          "1 process",
          (double) alone);
    }
  }

  private static void memory() throws RunnerException {
    atMost(
        3,
        "Memory hit",
        nanos(jmh("MemoryHit.memostore")),
        "Caffeine",
        nanos(jmh("MemoryHit.caffeine")));
  }

  private static void recursion() throws RunnerException {
    atMost(
        10,
        "Knapsack, 1 million states",
        nanos(jmh("Knapsack.memostore")),
        "`HashMap`",
        nanos(jmh("Knapsack.hashMap")));
  }

  private static void misses() throws RunnerException {
    double ours = missNanos("memostore");
    for (String peer : PEERS) {
      atMost(
          peer.equals("SQLite") ? 0.7 : NO_TARGET, "Miss and store", ours, peer, missNanos(peer));
    }
  }

  private static double missNanos(String memoizer) throws RunnerException {
    return nanos(jmh("MissAndStore.fill").param("memoizer", memoizer)) / MissAndStore.ENTRIES;
  }

  private static void starts() throws Exception {
    List<Object[]> jobs = new ArrayList<>();
    for (int entries : List.of(1_000, 1_000_000)) {
      jobs.add(
          new Object[] {"first hit", "memostore with memory", Data.filled("memostore", entries)});
      jobs.add(new Object[] {"first hit", "Ehcache", Data.filled("Ehcache", entries)});
    }
    // In turns, so that a slow spell of the machine falls on all alike.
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

  private static void largeKeys() throws RunnerException {
    double raw = nanos(jmh("LargeValues.sha1"));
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
    atMost(
        2,
        "Restoring a 256 MB `double[]`",
        nanos(jmh("LargeValues.restoreDoubles")),
        "Plain file",
        nanos(jmh("LargeValues.readFile")));
    atMost(
        1.3,
        "Restoring 1 million records",
        nanos(jmh("LargeValues.restoreTrades")),
        "Kryo",
        nanos(jmh("LargeValues.kryo")));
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
    return new OptionsBuilder()
        .include("bench\\." + benchmark + "$")
        .forks(FORKS)
        .jvmArgs("-Xms4g", "-Xmx4g", "-XX:+AlwaysPreTouch")
        .timeUnit(TimeUnit.NANOSECONDS)
        .shouldFailOnError(true)
        .verbosity(VerboseMode.SILENT);
  }

  private static double nanos(ChainedOptionsBuilder options) throws RunnerException {
    return medianOf(new Runner(options.build()).runSingle());
  }

  private static double medianOf(RunResult result) {
    return result.getPrimaryResult().getStatistics().getPercentile(50);
  }

  private static double median(double[] values) {
    return Arrays.stream(values).sorted().toArray()[values.length / 2];
  }

  private static void atMost(double target, String work, double ours, String peer, double theirs) {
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
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
