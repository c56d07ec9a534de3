package dev.memostore.internal.call;

import dev.memostore.internal.disk.Claims;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.FileDigests;
import dev.memostore.internal.key.KeyMaker;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.remote.Remote;
import dev.memostore.internal.shelf.Notes;
import dev.memostore.internal.shelf.Shelf;
import dev.memostore.internal.value.ValueCodec;
import java.lang.ref.Cleaner;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import org.jspecify.annotations.Nullable;

/** One open store: puts its parts together, and takes them apart again. */
public final class Engine implements AutoCloseable {
  /** Closes a store that its user has dropped, which would otherwise keep its threads and files. */
  private static final Cleaner CLEANER = Cleaner.create();

  public final CallPath path;
  public final Controls controls;
  public final SplitCalls splitCalls;

  final KeyMaker keys;
  final Freshness freshness;
  final Tiers tiers;
  private final Ledgers ledgers = new Ledgers();
  private final Duration threshold;
  private final Cleaner.Cleanable closing;

  public Engine(Config config) {
    Mode mode = Mode.ofThisRun();
    Reporter reporter = new Reporter(config.listeners, ledgers.ofStore);
    ValueCodec codec = new ValueCodec(new LinkedHashMap<>(config.serializers));
    threshold = config.threshold;
    Removals removals = new Removals(ledgers);
    DiskWatcher watcher = new DiskWatcher(ledgers, removals, reporter);
    tiers = openTiers(config, mode, removals, watcher);

    Shelf shelf = tiers.shelf;
    Path directory = shelf == null ? null : shelf.disk().directory();
    Claims claims =
        tiers.writable == null ? Claims.inProcess() : Claims.in(tiers.writable.disk().directory());
    // The tiers are what every call under way refers to.
    closing = CLEANER.register(tiers, new Closing(tiers.remote, shelf, claims));
    FileDigests digests = new FileDigests(digestNotes(tiers.notes), directory);
    keys = new KeyMaker(new LinkedHashMap<>(config.keyFunctions), digests);
    freshness = new Freshness(config.clock, digests);
    Bookkeeper bookkeeper = new Bookkeeper(ledgers, tiers.notes, config.clock);
    watcher.bookkeeper = bookkeeper;

    long refreshUpTo = mode == Mode.REFRESH ? config.clock.millis() : Long.MIN_VALUE;
    Lookup lookup =
        new Lookup(
            tiers,
            new Restorer(tiers, codec, freshness, reporter),
            freshness,
            bookkeeper,
            refreshUpTo);
    Explainer explainer = new Explainer(tiers, bookkeeper);
    Audit audit = new Audit(config.auditShare, keys, codec, reporter);
    Runner runner = new Runner(tiers, claims, freshness, explainer, audit, reporter);
    Writer writer = new Writer(tiers, codec, new Preview(config.keyFunctions.keySet()), bookkeeper);
    Keeper keeper = new Keeper(tiers, keys, freshness, writer, audit, reporter);
    path =
        new CallPath(
            keys,
            tiers,
            lookup,
            runner,
            keeper,
            audit,
            reporter,
            new Bypass(keys, freshness, reporter, mode == Mode.OFF));
    controls =
        new Controls(path, tiers, lookup, explainer, ledgers, bookkeeper, config.readOnly, mode);
    splitCalls = new SplitCalls(path, tiers, lookup, runner, keeper, explainer, reporter);
  }

  private static Tiers openTiers(Config config, Mode mode, Removals removals, DiskWatcher watcher) {
    Memory memory = new Memory(mode == Mode.OFF ? 0 : config.maxMemoryBytes, removals);
    if (config.directory == null || mode == Mode.OFF) {
      return new Tiers(memory, removals, null, null, false);
    }
    boolean readOnly = config.readOnly || mode == Mode.READ_ONLY;
    boolean pullOnly = readOnly || config.pullOnly;
    // The server first: a bad address must not leave a new directory behind.
    Remote remote =
        config.remote == null
            ? null
            : Remote.connect(
                config.remote, config.remoteSecret, pullOnly, config.clock, watcher::fault);
    try {
      Disk.Access access = readOnly ? Disk.Access.READ_ONLY : Disk.Access.CREATE;
      Disk.Options options = new Disk.Options(access, config.maxDiskBytes, config.clock, watcher);
      return new Tiers(
          memory,
          removals,
          Shelf.open(config.directory, options, config.secret),
          remote,
          !pullOnly);

    } catch (RuntimeException e) {
      if (remote != null) {
        remote.close();
      }
      throw e;
    }
  }

  private static FileDigests.Notes digestNotes(Notes notes) {
    return new FileDigests.Notes() {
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
      Signature signature, Options options, @Nullable ClassLoader loader, Class<?> returnType) {
    Duration own = options.threshold();
    return new MemoFunction(
        signature,
        options,
        ledgers.of(signature.name()),
        own == null ? threshold : own,
        loader,
        returnType);
  }

  public void checkOpen() {
    path.checkOpen();
  }

  @Override
  public void close() {
    path.close();
    closing.clean();
    if (tiers.shelf != null) {
      tiers.memory.dropAll();
    }
  }

  private record Closing(@Nullable Remote remote, @Nullable Shelf shelf, Claims claims)
      implements Runnable {
    @Override
    public void run() {
      // Uploads read the disk, so they end first.
      if (remote != null) {
        remote.close();
      }
      if (shelf != null) {
        shelf.close();
      }
      // After the disk, since the waiters that this lets go compute a key that another is
      // computing.
      claims.close();
    }
  }
}
