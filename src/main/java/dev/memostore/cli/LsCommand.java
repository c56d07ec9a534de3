package dev.memostore.cli;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.text.Escapes;
import dev.memostore.internal.text.Sizes;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "ls",
    description = "Lists entries: key, function, age, cost, size and arguments.",
    footer = {
      "  memostore ls",
      "  memostore ls rate --grep EUR",
      "  memostore ls --sort size --limit 10"
    })
final class LsCommand extends StoreCommand {
  /** Sorting holds entries in the heap. Listing in the order of the keys does not. */
  private static final int MOST_SORTED = 200_000;

  private static final int KEY_DIGITS = 12;
  private static final String ALIGNMENT = "llrrrl";

  enum Order {
    FUNCTION,
    AGE,
    USED,
    COST,
    SIZE,
    KEY
  }

  @Parameters(paramLabel = "FUNCTION", description = "Only these functions.")
  List<String> functions = new ArrayList<>();

  @Option(
      names = "--grep",
      paramLabel = "TEXT",
      description = "Only if function or arguments contain this, in any case.")
  String grep = "";

  @Mixin Criteria criteria = new Criteria();

  @Option(
      names = "--sort",
      paramLabel = "ORDER",
      description =
          "function (the default), age or used (latest first), cost or size (greatest first), or key.")
  @Nullable Order order;

  @Option(
      names = {"-r", "--reverse"},
      description = "Reverse the order.")
  boolean reverse;

  @Option(
      names = {"-n", "--limit"},
      paramLabel = "N",
      description = "At most this many.")
  long limit = Long.MAX_VALUE;

  private long listed;

  /** What sorting needs of an entry. */
  private record Row(Header header, long size, long lastUsed) {}

  /** Takes one entry for the output. */
  private interface Sink {
    void accept(Entry entry) throws IOException;
  }

  @Override
  public Integer call() throws IOException {
    if (limit < 1) {
      throw wrongUsage("--limit is " + limit + ". Give 1 or more.");
    }
    try (OpenedStore store = open(Disk.Access.READ_ONLY)) {
      functions.forEach(store::checkKnown);
      Map<String, Usage> usage = new HashMap<>(store.inventory.usage());
      usage.keySet().removeIf(function -> !isChosen(function));
      boolean isSorted = isSorted(usage.values().stream().mapToLong(Usage::entries).sum());
      if (json) {
        printJson(
            writer -> {
              writer.beginArray();
              list(
                  store,
                  isSorted,
                  entry -> store.writeEntry(writer.beginObject(), entry).endObject());
              writer.endArray();
            });
      } else {
        int nameWidth =
            usage.keySet().stream().mapToInt(name -> Escapes.safe(name).length()).max().orElse(0);
        int[] widths = {KEY_DIGITS, Math.max("FUNCTION".length(), nameWidth), 11, 11, 10, 0};
        out()
            .println(
                Text.row(
                    ALIGNMENT,
                    widths,
                    List.of("KEY", "FUNCTION", "AGE", "COST", "SIZE", "ARGUMENTS")));
        list(
            store,
            isSorted,
            entry -> out().println(Text.row(ALIGNMENT, widths, cells(store, entry))));
      }
    }
    return 0;
  }

  private boolean isChosen(String function) {
    return functions.isEmpty() || functions.contains(function);
  }

  private boolean isSorted(long entries) {
    if (Math.min(entries, limit) <= MOST_SORTED) {
      return true;
    }
    if (reverse || (order != null && order != Order.KEY)) {
      throw wrongUsage(
          "Cannot sort "
              + entries
              + " entries. Add a --limit of "
              + MOST_SORTED
              + " or less, or leave out the order.");
    }
    return false;
  }

  private void list(OpenedStore store, boolean isSorted, Sink sink) {
    Predicate<Entry> meetsCriteria =
        criteria.areGiven() ? criteria.on(store, now()) : entry -> true;
    Comparator<Row> comparator = reverse ? comparator().reversed() : comparator();
    PriorityQueue<Row> first = new PriorityQueue<>(comparator.reversed());
    store.inventory.forEach(
        entry -> {
          if (listed >= limit
              || !isChosen(entry.header().function())
              || !meetsCriteria.test(entry)
              || !contains(store, entry)) {
            return;
          }
          if (!isSorted) {
            emit(entry, sink);
            return;
          }
          first.add(
              new Row(
                  entry.header(),
                  entry.size(),
                  order == Order.USED ? store.inventory.lastUsed(entry) : 0));
          if (first.size() > limit) {
            first.poll();
          }
        });
    first.stream()
        .sorted(comparator)
        .flatMap(row -> Stream.ofNullable(store.disk.get(row.header().key())))
        .forEach(entry -> emit(entry, sink));
  }

  private boolean contains(OpenedStore store, Entry entry) {
    return grep.isEmpty()
        || (entry.header().function() + "\n" + store.prefix(entry).preview())
            .toLowerCase(Locale.ROOT)
            .contains(grep.toLowerCase(Locale.ROOT));
  }

  private void emit(Entry entry, Sink sink) {
    try {
      sink.accept(entry);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    if (++listed % 1024 == 0 && out().checkError()) {
      throw new OutputClosed();
    }
  }

  private Comparator<Row> comparator() {
    Comparator<Row> newestFirst = Comparator.comparingLong(row -> -row.header().createdAt());
    Comparator<Row> byKey = Comparator.comparing(row -> row.header().key());
    Comparator<Row> chosen =
        switch (order == null ? Order.FUNCTION : order) {
          case FUNCTION ->
              Comparator.<Row, String>comparing(row -> row.header().function())
                  .thenComparing(newestFirst);
          case AGE -> newestFirst;
          case USED -> Comparator.comparingLong(row -> -row.lastUsed());
          case COST -> Comparator.comparingLong(row -> -row.header().computeNanos());
          case SIZE -> Comparator.comparingLong(row -> -row.size());
          case KEY -> byKey;
        };
    return chosen.thenComparing(byKey);
  }

  private List<String> cells(OpenedStore store, Entry entry) {
    Header header = entry.header();
    return List.of(
        header.key().toString().substring(0, KEY_DIGITS),
        header.function(),
        ago(header.createdAt()),
        Text.nanos(header.computeNanos()),
        Sizes.format(entry.size()),
        store.prefix(entry).preview());
  }
}
