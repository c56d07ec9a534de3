package dev.memostore.cli;

import dev.memostore.Reason;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.function.StatsSnapshot;
import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.Sizes;
import dev.memostore.internal.text.Words;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;
import java.util.stream.Stream;

/** The report as one HTML page, which has no script and loads nothing. */
final class ReportPage {
  private static final String STYLE =
      """
      :root { color-scheme: light dark; --line: #8884; --computed: #d9730d; --store: #8a8f98; --saved: #2383c4; --lost: #d1242f; }
      body { font: 15px/1.45 system-ui, sans-serif; max-width: 66rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
      h1 { font-size: 1.5rem; margin-bottom: 0; }
      h2 { font-size: 1.15rem; margin: 2rem 0 .3rem; }
      h3 { font-size: 1rem; margin: 1.4rem 0 0; }
      p { margin: .2rem 0 .5rem; }
      a { color: inherit; }
      table { width: 100%; border-collapse: collapse; table-layout: fixed; }
      th, td { text-align: left; vertical-align: top; padding: .35rem .8rem .35rem 0; border-top: 1px solid var(--line); }
      tbody th { font-weight: normal; }
      thead th, small, .note { font-size: .85rem; font-weight: normal; opacity: .75; }
      small { display: block; }
      .bar { height: .5rem; margin-top: .1rem; print-color-adjust: exact; }
      .computed { background: var(--computed); }
      .store { background: var(--store); }
      .saved { background: var(--saved); }
      .lost { background: var(--lost); }
      .wide { width: 34%; }
      .wider { width: 56%; }
      @media (max-width: 40rem) { body { font-size: 12px; } th, td { padding-right: .3rem; } .wide { width: 26%; } }
      """;

  private final List<FunctionReport> functions;
  private final LongFunction<String> dates;

  /** {@code dates} puts epoch milliseconds into words. */
  ReportPage(List<FunctionReport> functions, LongFunction<String> dates) {
    this.functions = functions;
    this.dates = dates;
  }

  String render(String store, String summary) {
    return Html.of(
            """
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>memostore report: %s</title>
        <style>%s</style>
        </head>
        <body>
        <h1>memostore report</h1>
        <p class="note">%s: %s</p>
        %s
        </body>
        </html>
        """,
            store,
            new Html(STYLE),
            store,
            summary,
            functions.isEmpty()
                ? Html.of("<p>No run has used this store yet.</p>")
                : List.of(lastRuns(), misses(), allRuns()))
        .markup();
  }

  private Html lastRuns() {
    List<FunctionReport> known =
        functions.stream().filter(function -> function.lastRun().isKnown()).toList();
    if (known.isEmpty()) {
      return Html.of("<h2>Last run</h2><p>No run has been recorded. The next one will be.</p>");
    }
    Duration longest = longestOf(known.stream().map(FunctionReport::last).toList());
    List<Html> rows = new ArrayList<>();
    for (FunctionReport function : known) {
      Html name =
          function.last().misses() == 0
              ? Html.of("%s", function.name())
              : Html.of(
                  "<a href=\"#misses-%s\">%s</a>", functions.indexOf(function), function.name());
      rows.add(
          Html.of(
              "<tr><th>%s<small>%s</small></th>%s<td>%s</td></tr>\n",
              name,
              dates.apply(function.lastRun().startedAt()),
              times(function.last(), longest),
              calls(function.last())));
    }
    return Html.of(
        """
        <h2>Last run</h2>
        <p class="note">The last run that called each function. Computed time includes the functions that it calls.
        Store time is keying, restoring and storing. Saved time is net of what the hits cost.</p>
        <table id="last-run">%s<tbody>
        %s</tbody></table>
        """,
        heading("Calls"), rows);
  }

  private Html misses() {
    Duration longest =
        functions.stream()
            .map(function -> function.last().timeComputed())
            .max(Duration::compareTo)
            .orElseThrow();
    List<Html> sections = new ArrayList<>();
    for (int i = 0; i < functions.size(); i++) {
      FunctionReport function = functions.get(i);
      List<Html> rows = function.misses().stream().map(misses -> row(misses, longest)).toList();
      if (!rows.isEmpty()) {
        sections.add(
            Html.of(
                """
            <section id="misses-%s"><h3>%s</h3>
            <table><colgroup><col class="wider"></colgroup><tbody>
            %s</tbody></table>
            %s%s</section>
            """,
                i, function.name(), rows, notStored(function.last()), slowest(function)));
      }
    }
    return sections.isEmpty() ? Html.NONE : Html.of("<h2>Why it missed</h2>\n%s", sections);
  }

  private static Html row(FunctionReport.Misses misses, Duration longest) {
    String count = count(misses.count(), "miss", "misses");
    Duration time = misses.time();
    return Html.of(
        "<tr><th><b>%s</b>%s</th>%s</tr>\n",
        misses.reason(),
        misses.detail().isEmpty() ? "" : ": " + misses.detail(),
        time == null
            ? Html.of("<td>%s</td>", count)
            : bar("computed", count + ", " + Durations.format(time), share(time, longest)));
  }

  private static Html notStored(StatsSnapshot run) {
    List<String> skips =
        run.skips().entrySet().stream()
            .filter(skip -> skip.getKey() != Reason.TOO_QUICK && skip.getKey() != Reason.BYPASSED)
            .map(skip -> skip.getValue() + " (" + Words.of(skip.getKey()) + ")")
            .toList();
    return skips.isEmpty()
        ? Html.NONE
        : Html.of(
            "<p><b>Not stored</b>, so the next run will miss too: %s</p>",
            String.join(", ", skips));
  }

  private static Html slowest(FunctionReport function) {
    return Html.of(
        "%s",
        function.slowest().stream()
            .filter(result -> !result.arguments().isEmpty())
            .map(
                result ->
                    Html.of(
                        "<small>%s for <code>%s</code>, key %s</small>",
                        Durations.format(result.time()), result.arguments(), result.key()))
            .toList());
  }

  private Html allRuns() {
    Duration longest = longestOf(functions.stream().map(FunctionReport::allRuns).toList());
    long largest =
        functions.stream().mapToLong(function -> function.usage().bytes()).max().orElseThrow();
    List<Html> rows = new ArrayList<>();
    for (FunctionReport function : functions) {
      Usage usage = function.usage();
      rows.add(
          Html.of(
              "<tr><th>%s<small>%s; %s</small></th>%s%s</tr>\n",
              function.name(),
              calls(function.allRuns()),
              Text.entries(usage.entries()),
              times(function.allRuns(), longest),
              bar(
                  "store",
                  Sizes.format(usage.bytes()),
                  (double) usage.bytes() / Math.max(1, largest))));
    }
    return Html.of(
        """
        <h2>All runs</h2>
        <table id="all-runs">%s<tbody>
        %s</tbody></table>
        """,
        heading("Space used"), rows);
  }

  private static Html heading(String last) {
    return Html.of(
        "<thead><tr><th class=\"wide\">Function</th><th>Computed</th><th>Store time</th><th>Saved</th><th>%s</th></tr></thead>",
        last);
  }

  private static List<Html> times(StatsSnapshot stats, Duration longest) {
    return List.of(
        bar("computed", stats.timeComputed(), longest),
        bar("store", stats.timeInStore(), longest),
        stats.timeLost().toMillis() > 0
            ? bar(
                "lost",
                "lost " + Durations.format(stats.timeLost()),
                share(stats.timeLost(), longest))
            : bar("saved", stats.timeSaved(), longest));
  }

  /** The bars of one table share a scale. */
  private static Duration longestOf(List<StatsSnapshot> all) {
    return all.stream()
        .flatMap(stats -> Stream.of(stats.timeComputed(), stats.timeInStore(), stats.timeSaved()))
        .max(Duration::compareTo)
        .orElseThrow();
  }

  private static double share(Duration part, Duration whole) {
    return (double) Durations.nanos(part) / Math.max(1, Durations.nanos(whole));
  }

  private static Html bar(String kind, Duration time, Duration longest) {
    return bar(kind, Durations.format(time), share(time, longest));
  }

  private static Html bar(String kind, String label, double share) {
    return Html.of(
        "<td>%s<div class=\"bar %s\" style=\"width:%s%%\"></div></td>",
        label, kind, Math.round(1000 * Math.min(1, share)) / 10.0);
  }

  private static String calls(StatsSnapshot stats) {
    return count(stats.hits(), "hit", "hits") + ", " + count(stats.misses(), "miss", "misses");
  }

  private static String count(long count, String one, String many) {
    return String.format(Locale.ROOT, "%,d %s", count, count == 1 ? one : many);
  }
}
