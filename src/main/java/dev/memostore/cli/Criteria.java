package dev.memostore.cli;

import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.text.Durations;
import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The options by which {@code prune} removes entries and {@code ls} shows them. Any one suffices.
 */
final class Criteria {
  @Option(
      names = "--older-than",
      paramLabel = "TIME",
      description = "Computed longer ago than this, such as 30d.")
  @Nullable Duration olderThan;

  @Option(
      names = "--unused-for",
      paramLabel = "TIME",
      description = "Not read from disk for this long.")
  @Nullable Duration unusedFor;

  @Option(names = "--expired", description = "Past their ttl.")
  boolean expired;

  @Option(
      names = "--superseded",
      description = "Of code or a version that a later run has replaced.")
  boolean superseded;

  boolean areGiven() {
    return olderThan != null || unusedFor != null || expired || superseded;
  }

  /** Whether a result or a note is too old, or has been unused for too long. */
  boolean isStale(OpenedStore store, Entry entry, long now) {
    return (olderThan != null && now - entry.header().createdAt() >= Durations.millis(olderThan))
        || (unusedFor != null
            && now - store.inventory.lastUsed(entry) >= Durations.millis(unusedFor));
  }

  Predicate<Entry> on(OpenedStore store, long now) {
    Predicate<Header> isSuperseded = store.superseded();
    return entry ->
        isStale(store, entry, now)
            || (expired && entry.header().expiresAt() <= now)
            || (superseded && isSuperseded.test(entry.header()));
  }
}
