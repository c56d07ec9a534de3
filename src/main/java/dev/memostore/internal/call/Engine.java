package dev.memostore.internal.call;

import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.call.path.Admission;
import dev.memostore.internal.call.path.Audit;
import dev.memostore.internal.call.path.Bypass;
import dev.memostore.internal.call.path.CallSteps;
import dev.memostore.internal.call.report.CallReporter;
import dev.memostore.internal.call.report.HistoryRecorder;
import dev.memostore.internal.call.report.MissExplainer;
import dev.memostore.internal.call.report.RepeatedMisses;
import dev.memostore.internal.call.tier.ArgumentPreview;
import dev.memostore.internal.call.tier.Freshness;
import dev.memostore.internal.call.tier.MemoryTier;
import dev.memostore.internal.call.tier.RefreshMode;
import dev.memostore.internal.call.tier.RemovalMarks;
import dev.memostore.internal.call.tier.ResultLookup;
import dev.memostore.internal.call.tier.ResultRestorer;
import dev.memostore.internal.call.tier.ResultWriter;
import dev.memostore.internal.call.tier.Tiers;
import dev.memostore.internal.dependency.DependencyProbe;
import dev.memostore.internal.dependency.DigestNotes;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.IgnoredFiles;
import dev.memostore.internal.disk.Claims;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.disk.Inventory;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.FunctionOptions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Revisions;
import dev.memostore.internal.function.StoreActivity;
import dev.memostore.internal.key.KeyMaker;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.shared.SharedTier;
import dev.memostore.internal.shared.SharedTiers;
import dev.memostore.internal.storage.DiskTier;
import dev.memostore.internal.storage.FolderHistory;
import dev.memostore.internal.storage.FunctionHistory;
import dev.memostore.internal.storage.Notes;
import dev.memostore.internal.storage.Revision;
import dev.memostore.internal.value.ValueCodec;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One open store: puts its parts together, and takes them apart again. */
public final class Engine implements AutoCloseable {
  /** Closes a store that its user has dropped, which would otherwise keep its threads and files. */
  private static final Cleaner CLEANER = Cleaner.create();

  public final CallPath path;
  public final Controls controls;
  public final SplitCalls splitCalls;
  public final Pipelines pipelines;

  final KeyMaker keys;
  final Freshness freshness;
  final Tiers tiers;
  private final StoreActivity activities = new StoreActivity();
  private final Duration threshold;
  private final Cleaner.Cleanable closing;

  public Engine(StoreConfig config) {
    RunMode mode = RunMode.ofThisRun();
    CallReporter reporter = new CallReporter(config.listeners, activities.ofStore);
    ValueCodec codec = new ValueCodec(new LinkedHashMap<>(config.serializers));
    threshold = config.threshold;
    RemovalMarks removals = new RemovalMarks(activities);
    DiskEventRouter diskEvents = new DiskEventRouter(activities, removals, reporter);
    tiers = openTiers(config, mode, removals, diskEvents);

    DiskTier diskTier = tiers.diskTier;
    Path directory = diskTier == null ? null : diskTier.disk().directory();
    Claims claims =
        tiers.writable == null ? Claims.inProcess() : Claims.in(tiers.writable.disk().directory());
    // The tiers are what every call under way refers to.
    closing = CLEANER.register(tiers, new Closing(tiers.shared, diskTier, claims));
    FileDigests digests =
        new FileDigests(digestNotes(tiers.notes), directory)
            .ignoring(new IgnoredFiles(config.ignoredFiles));
    FolderHistory folders = new FolderHistory(tiers.notes, digests);
    keys = new KeyMaker(new LinkedHashMap<>(config.keyFunctions), digests);
    freshness = new Freshness(config.clock, new DependencyProbe(digests), folders);
    RepeatedMisses repeats = new RepeatedMisses(tiers.notes, digests, activities.ofStore);
    HistoryRecorder recorder =
        new HistoryRecorder(activities, tiers.notes, folders, repeats, config.clock);
    diskEvents.recorder = recorder;

    RefreshMode refreshMode = mode == RunMode.REFRESH ? new RefreshMode(freshness, diskTier) : null;
    ResultLookup lookup =
        new ResultLookup(
            tiers,
            new ResultRestorer(tiers, codec, freshness),
            freshness,
            recorder,
            reporter,
            refreshMode);
    MissExplainer explainer = new MissExplainer(diskTier, tiers.notes, folders, recorder);
    Audit audit = new Audit(config.auditShare, keys, codec, reporter);

    ResultWriter writer =
        new ResultWriter(
            tiers, codec, new ArgumentPreview(config.keyFunctions.keySet()), recorder, digests);
    Admission admission = new Admission(tiers, keys, freshness, writer, audit, reporter);
    CallSteps steps =
        new CallSteps(tiers, lookup, claims, freshness, explainer, audit, admission, reporter);
    path = new CallPath(keys, steps, new Bypass(keys, freshness, reporter, mode == RunMode.OFF));
    controls =
        new Controls(path, tiers, lookup, explainer, activities, recorder, config.readOnly, mode);
    splitCalls = new SplitCalls(path, steps);
    pipelines = new Pipelines(path, steps, codec);
  }

  private static Tiers openTiers(
      StoreConfig config, RunMode mode, RemovalMarks removals, DiskEventRouter diskEvents) {
    MemoryTier memory = new MemoryTier(mode == RunMode.OFF ? 0 : config.maxMemoryBytes, removals);
    if (config.directory == null || mode == RunMode.OFF) {
      return new Tiers(memory, removals, null, null, false);
    }
    boolean readOnly = config.readOnly || mode == RunMode.READ_ONLY;
    boolean pullOnly = readOnly || config.pullOnly;
    // The server first: a bad address must not leave a new directory behind.
    SharedTier remote =
        config.remote == null
            ? null
            : SharedTiers.connect(
                config.remote, config.remoteSecret, pullOnly, config.clock, diskEvents::fault);
    try {
      Disk.Access access = readOnly ? Disk.Access.READ_ONLY : Disk.Access.CREATE;
      Disk.Options options =
          new Disk.Options(access, config.maxDiskBytes, config.clock, diskEvents);
      return new Tiers(
          memory,
          removals,
          DiskTier.open(config.directory, options, config.secret),
          remote,
          !pullOnly);

    } catch (RuntimeException e) {
      if (remote != null) {
        remote.close();
      }
      throw e;
    }
  }

  private static DigestNotes digestNotes(Notes notes) {
    return new DigestNotes() {
      @Override
      public byte @Nullable [] get(Key key) {
        return notes.get(key);
      }

      @Override
      public void put(Key key, byte[] value) {
        notes.update(Notes.NO_FUNCTION, key, old -> value);
      }
    };
  }

  /**
   * Makes a function of this store.
   *
   * @param loader of the user's code; it loads the results
   */
  public MemoFunction function(
      Signature signature,
      FunctionOptions options,
      @Nullable ClassLoader loader,
      Class<?> returnType) {
    Duration own = options.threshold();
    return new MemoFunction(
        signature.code().skipsBoilerplate() ? asStored(signature) : signature,
        options,
        activities.of(signature.name()),
        own == null ? threshold : own,
        loader,
        returnType);
  }

  @Unobserved
  private Signature asStored(Signature signature) {
    List<Long> used =
        new FunctionHistory(tiers.notes)
            .revisions(signature.name()).stream()
                .filter(revision -> revision.identity().equals(signature.identity()))
                .map(Revision::id)
                .toList();
    return Revisions.asStored(
        signature, used.isEmpty() ? revisionsOfResults(signature.name()) : used);
  }

  /** Results from an archive come without a history. */
  private List<Long> revisionsOfResults(String function) {
    Set<Long> revisions = new HashSet<>();
    Inventory inventory = tiers.diskTier == null ? null : tiers.diskTier.disk().inventory();
    if (inventory != null && inventory.usage(function).entries() > 0) {
      inventory.forEach(
          entry -> {
            if (entry.header().function().equals(function)) {
              revisions.add(entry.header().revision());
            }
          });
    }
    return List.copyOf(revisions);
  }

  /** Gives pending uploads their time, and ends sharing. The store stays open. */
  public void finishUploads() {
    if (tiers.shared != null) {
      tiers.shared.close();
    }
  }

  public void checkOpen() {
    path.checkOpen();
  }

  @Override
  public void close() {
    path.close();
    closing.clean();
    if (tiers.diskTier != null) {
      tiers.memory.dropAll();
    }
  }

  private record Closing(@Nullable SharedTier remote, @Nullable DiskTier diskTier, Claims claims)
      implements Runnable {
    @Override
    public void run() {
      // Uploads read the disk, so they end first.
      if (remote != null) {
        remote.close();
      }
      if (diskTier != null) {
        diskTier.close();
      }
      // After the disk, since the waiters that this lets go compute a key that another is
      // computing.
      claims.close();
    }
  }
}
