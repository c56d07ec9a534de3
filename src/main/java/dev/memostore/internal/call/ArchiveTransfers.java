package dev.memostore.internal.call;

import dev.memostore.MemoException;
import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.archive.Exporter;
import dev.memostore.internal.archive.Importer;
import dev.memostore.internal.storage.DiskTier;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Export and import for one open store. A null secret means an unsealed archive. */
public final class ArchiveTransfers {
  private final Engine engine;

  public ArchiveTransfers(Engine engine) {
    this.engine = engine;
  }

  @Unobserved
  public long exportTo(Path archive, @Nullable String secret, List<String> functions) {
    try {
      return new Exporter(
              diskTier("export"), functions, engine.freshness.clock.millis(), seen -> {})
          .exportTo(archive, secret);
    } finally {
      // Or a store that the caller dropped could close too early.
      Reference.reachabilityFence(engine);
    }
  }

  @Unobserved
  public long importFrom(Path archive, @Nullable String secret) {
    DiskTier diskTier = diskTier("import");
    if (!diskTier.isWritable()) {
      throw new MemoException("Cannot import: the store is read-only. Open it for writing.");
    }
    try (Importer importer = new Importer(archive, secret)) {
      try {
        return importer.importInto(diskTier, engine.freshness.clock.millis(), percent -> {});
      } finally {
        // Memory may hold the results that newer ones have replaced.
        importer.functions().forEach(engine.tiers.removals::cleared);
        Reference.reachabilityFence(engine);
      }
    }
  }

  private DiskTier diskTier(String action) {
    engine.checkOpen();
    DiskTier diskTier = engine.tiers.diskTier;
    if (diskTier == null) {
      throw new MemoException(
          "Cannot "
              + action
              + ": the store is in memory, or this run has it off. Open one in a directory.");
    }
    return diskTier;
  }
}
