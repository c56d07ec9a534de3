package dev.memostore.cli;

import com.google.gson.stream.JsonWriter;
import dev.memostore.MemoStats;
import dev.memostore.Reason;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.function.StatsSnapshot;
import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.Escapes;
import dev.memostore.internal.text.Sizes;
import dev.memostore.internal.text.Words;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(
    name = "stats",
    description = "Shows what each function holds, and its hits and time saved over all runs.",
    footer = {"  memostore stats", "  memostore stats --dir /data/memo --json"})
final class StatsCommand extends StoreCommand {
  @Parameters(paramLabel = "FUNCTION", description = "Only these functions.")
  List<String> functions = new ArrayList<>();

  private record Line(String function, Usage usage, MemoStats stats) {}

  @Override
  public Integer call() throws IOException {
    try (OpenedStore store = open(Disk.Access.READ_ONLY)) {
      Map<String, Usage> usage = store.inventory.usage();
      Map<String, Map<String, Long>> totals = store.totals.byFunction();
      Map<String, Long> allCounts = new HashMap<>();
      List<Line> lines = new ArrayList<>();
      functions.forEach(store::checkKnown);
      for (String function : functions.isEmpty() ? store.functions() : new TreeSet<>(functions)) {
        Map<String, Long> counts = totals.getOrDefault(function, Map.of());
        counts.forEach((name, count) -> allCounts.merge(name, count, Long::sum));
        lines.add(
            new Line(
                function,
                usage.getOrDefault(function, Usage.NONE),
                new StatsSnapshot(counts, 0, 0)));
      }
      Line total =
          new Line(
              "total",
              lines.stream().map(Line::usage).reduce(Usage.NONE, Usage::plus),
              new StatsSnapshot(allCounts, 0, 0));
      if (json) {
        printJson(writer -> write(writer, store, lines, total));
      } else {
        print(store, lines, total);
      }
    }
    return 0;
  }

  private void print(OpenedStore store, List<Line> lines, Line total) {
    out()
        .println(
            Escapes.safe(directory.toString())
                + ": "
                + Text.entries(store.total().entries())
                + ", "
                + Sizes.format(store.inventory.sizeOnDisk())
                + " on disk, limit "
                + Sizes.format(store.disk.maxBytes()));
    if (lines.isEmpty()) {
      return;
    }
    List<List<String>> rows = new ArrayList<>();
    rows.add(
        List.of(
            "FUNCTION", "ENTRIES", "SIZE", "", "TIME HELD", "HITS", "MISSES", "TIME SAVED", ""));
    lines.forEach(line -> rows.add(row(line, total)));
    if (lines.size() > 1) {
      rows.add(row(total, total));
    }
    out().println();
    Text.table(out(), "lrrlrrrrl", rows);
    for (Line line : lines) {
      line.stats().skips().forEach((reason, count) -> out().println(skipped(line, reason, count)));
    }
  }

  private static List<String> row(Line line, Line total) {
    MemoStats stats = line.stats();
    return List.of(
        line.function(),
        Long.toString(line.usage().entries()),
        Sizes.format(line.usage().bytes()),
        Text.bar(line.usage().bytes(), total.usage().bytes()),
        Text.nanos(line.usage().computeNanos()),
        Long.toString(stats.hits()),
        Long.toString(stats.misses()),
        Durations.format(stats.timeSaved()),
        Text.bar(stats.timeSaved().toMillis(), total.stats().timeSaved().toMillis()));
  }

  private static String skipped(Line line, Reason reason, long count) {
    String time =
        reason == Reason.TOO_QUICK
            ? ", " + Durations.format(line.stats().tooQuickTime()) + " in all"
            : "";
    return Escapes.safe(line.function())
        + ": "
        + count
        + " not stored ("
        + Words.of(reason)
        + time
        + ")";
  }

  private void write(JsonWriter json, OpenedStore store, List<Line> lines, Line total)
      throws IOException {
    json.beginObject().name("directory").value(directory.toString());
    json.name("bytesOnDisk")
        .value(store.inventory.sizeOnDisk())
        .name("maxBytes")
        .value(store.disk.maxBytes());
    write(json.name("total").beginObject(), total).endObject();
    json.name("functions").beginArray();
    for (Line line : lines) {
      write(json.beginObject().name("function").value(line.function()), line).endObject();
    }
    json.endArray().endObject();
  }

  private static JsonWriter write(JsonWriter json, Line line) throws IOException {
    MemoStats stats = line.stats();
    OpenedStore.writeUsage(json, line.usage());
    json.name("hits").value(stats.hits()).name("misses").value(stats.misses());
    json.name("writes").value(stats.writes()).name("evictions").value(stats.evictions());
    json.name("savedSeconds").value(seconds(stats.timeSaved()));
    json.name("tooQuickSeconds").value(seconds(stats.tooQuickTime()));
    json.name("skips").beginObject();
    for (Map.Entry<Reason, Long> skip : stats.skips().entrySet()) {
      json.name(skip.getKey().name()).value(skip.getValue());
    }
    return json.endObject();
  }

  private static double seconds(Duration duration) {
    return duration.toSeconds() + duration.toNanosPart() / 1e9;
  }
}
