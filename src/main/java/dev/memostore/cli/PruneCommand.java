package dev.memostore.cli;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.entry.Entry;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "prune",
    description =
        "Removes the entries that meet any of the criteria, then evicts down to --max-size.",
    footer = {
      "  memostore prune --expired --superseded",
      "  memostore prune --unused-for 30d --dry-run",
      "  memostore prune --max-size 2GB"
    })
final class PruneCommand extends StoreCommand {
  @Parameters(paramLabel = "FUNCTION", description = "Only these functions.")
  List<String> functions = new ArrayList<>();

  @Mixin Criteria criteria = new Criteria();

  @Option(
      names = "--max-size",
      paramLabel = "SIZE",
      description = "Evict the least valuable until the store fits, once. Its limit stays.")
  @Nullable Size maxSize;

  @Option(names = "--dry-run", description = "Say what would be removed.")
  boolean dryRun;

  @Override
  public Integer call() throws IOException {
    if (!criteria.areGiven() && maxSize == null) {
      throw wrongUsage(
          "Say what to prune: --older-than, --unused-for, --expired, --superseded or --max-size.");
    }
    if (maxSize != null && !functions.isEmpty()) {
      throw wrongUsage(
          "--max-size applies to the whole store. Leave out the FUNCTION; to name a store, use --dir.");
    }
    try (OpenedStore store = open(dryRun ? Disk.Access.READ_ONLY : Disk.Access.EXISTING)) {
      functions.forEach(store::checkKnown);
      Usage removed = criteria.areGiven() ? removeMatching(store) : Usage.NONE;
      if (maxSize != null) {
        // A dry run has not freed the matching entries, so with both kinds its sum is an estimate.
        long target =
            maxSize.bytes()
                + Math.min(dryRun ? removed.bytes() : 0, Long.MAX_VALUE - maxSize.bytes());
        removed = removed.plus(store.inventory.shrinkTo(target, dryRun));
      }
      printRemoval(removed, dryRun);
    }
    return 0;
  }

  private Usage removeMatching(OpenedStore store) throws IOException {
    Predicate<Entry> meetsCriteria = criteria.on(store, now());
    LongConsumer progress = progress(store.total().entries());
    AtomicLong seen = new AtomicLong();
    Predicate<Entry> matches =
        entry -> {
          progress.accept(seen.incrementAndGet());
          return (functions.isEmpty() || functions.contains(entry.header().function()))
              && meetsCriteria.test(entry);
        };
    if (!dryRun) {
      return store.inventory.removeIf(matches);
    }
    Usage[] matching = {Usage.NONE};
    store.inventory.forEach(
        entry -> {
          if (matches.test(entry)) {
            matching[0] = matching[0].plus(Usage.of(entry));
          }
        });
    return matching[0];
  }
}
