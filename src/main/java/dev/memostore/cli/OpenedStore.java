package dev.memostore.cli;

import com.google.gson.stream.JsonWriter;
import dev.memostore.MemoException;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.disk.DiskListener;
import dev.memostore.internal.disk.Inventory;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.storage.DiskTier;
import dev.memostore.internal.storage.FunctionHistory;
import dev.memostore.internal.storage.Notes;
import dev.memostore.internal.storage.PayloadPrefix;
import dev.memostore.internal.storage.SavedTotals;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Clock;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An open store, as the commands see it. */
final class OpenedStore implements AutoCloseable {

  private static final int SHORTEST_PREFIX = 4;
  private static final int MOST_NAMED = 20;

  final DiskTier diskTier;
  final Disk disk;
  final Inventory inventory;
  final FunctionHistory history;
  final SavedTotals totals;
  final Notes notes;

  OpenedStore(
      Path directory,
      Disk.Access access,
      @Nullable String secret,
      Clock clock,
      Consumer<String> warnings) {
    Set<String> told = ConcurrentHashMap.newKeySet();
    DiskListener observer =
        new DiskListener() {
          @Override
          public void fault(String problemAndFix) {
            if (told.size() < MOST_NAMED && told.add(problemAndFix)) {
              warnings.accept(problemAndFix);
            }
          }

          @Override
          public Predicate<Header> superseded() {
            return OpenedStore.this.superseded();
          }
        };
    diskTier =
        DiskTier.open(
            directory, new Disk.Options(access, OptionalLong.empty(), clock, observer), secret);
    disk = diskTier.disk();
    inventory = disk.inventory();
    notes = new Notes(diskTier);
    history = new FunctionHistory(notes);
    totals = new SavedTotals(notes);
  }

  /** The disk may ask while it is still being opened. */
  Predicate<Header> superseded() {
    return history == null ? header -> false : history.superseded();
  }

  /** Those with entries, and those that only have totals. */
  Set<String> functions() {
    TreeSet<String> names = new TreeSet<>(inventory.usage().keySet());
    names.addAll(totals.byFunction().keySet());
    return names;
  }

  void checkKnown(String function) {
    Set<String> known = functions();
    if (!known.contains(function)) {
      String some = known.stream().limit(MOST_NAMED).collect(Collectors.joining(", "));
      throw new MemoException(
          "The store has no function "
              + function
              + ". "
              + (Disk.isStore(pathOrNothing(function))
                  ? "To name a store, use --dir."
                  : known.isEmpty()
                      ? "It is empty."
                      : "It has " + some + (known.size() > MOST_NAMED ? " and more." : ".")));
    }
  }

  private static Path pathOrNothing(String text) {
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      return Path.of("");
    }
  }

  Usage total() {
    return inventory.usage(null);
  }

  /** The one entry whose key starts like this. */
  Entry find(String typed) {
    String prefix = typed.strip().toLowerCase(Locale.ROOT);
    if (!prefix.matches("[0-9a-f]{" + SHORTEST_PREFIX + "," + 2 * Key.BYTES + "}")) {
      throw new MemoException(
          "\"" + typed + "\" is not a key. Give 4 to 40 of its hex digits, as ls shows them.");
    }
    List<Entry> found = new ArrayList<>();
    if (prefix.length() == 2 * Key.BYTES) {
      Optional.ofNullable(disk.get(Key.of(HexFormat.of().parseHex(prefix)))).ifPresent(found::add);
    } else {
      inventory.forEach(
          entry -> {
            if (found.size() < 2 && entry.header().key().toString().startsWith(prefix)) {
              found.add(entry);
            }
          });
    }
    if (found.size() != 1) {
      throw new MemoException(
          found.isEmpty()
              ? "No key starts with " + prefix + ". See ls."
              : "More than one key starts with " + prefix + ". Give more digits.");
    }
    return found.get(0);
  }

  PayloadPrefix prefix(Entry entry) {
    try (InputStream in = diskTier.plain(entry).open()) {
      return PayloadPrefix.read(in);
    } catch (IOException e) {
      return new PayloadPrefix("(unreadable)", DependencyRecord.EMPTY);
    }
  }

  /** The fields that {@code ls} and {@code show} have in common. */
  JsonWriter writeEntry(JsonWriter json, Entry entry) throws IOException {
    Header header = entry.header();
    json.name("key").value(header.key().toString());
    json.name("function").value(header.function());
    json.name("arguments").value(prefix(entry).preview());
    json.name("created").value(instant(header.createdAt()));
    json.name("lastUsed").value(instant(inventory.lastUsed(entry)));
    json.name("expires")
        .value(header.expiresAt() == Header.NEVER ? null : instant(header.expiresAt()));
    json.name("computeSeconds").value(header.computeNanos() / 1e9);
    return json.name("bytes").value(entry.size());
  }

  static String instant(long millis) {
    return Instant.ofEpochMilli(millis).toString();
  }

  static JsonWriter writeUsage(JsonWriter json, Usage usage) throws IOException {
    json.name("entries").value(usage.entries()).name("bytes").value(usage.bytes());
    return json.name("computeSeconds").value(usage.computeNanos() / 1e9);
  }

  @Override
  public void close() {
    diskTier.close();
  }
}
