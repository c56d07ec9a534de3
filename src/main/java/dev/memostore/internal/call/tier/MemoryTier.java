package dev.memostore.internal.call.tier;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.memostore.internal.dependency.DependencyRecord;
import dev.memostore.internal.disk.Usage;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.FunctionOptions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.value.Immutables;
import java.io.IOException;
import java.lang.ref.Reference;
import java.lang.ref.SoftReference;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The memory tier: results themselves where they may be shared, otherwise their bytes. */
public final class MemoryTier {
  /** The cache's node, the holder and the provenance. */
  private static final int OVERHEAD = 160;

  private static final int FILE_OVERHEAD = 240;

  private final long maxBytes;
  private final RemovalMarks removals;
  private volatile @Nullable Cache<CallKey, Held> common;
  private final QuickTables quick;

  /** For functions with {@code maxEntries}, by name and limit. */
  private final Map<String, Cache<CallKey, Held>> limited = new ConcurrentHashMap<>();

  /** Gives a value's bytes, if they are needed. */
  interface Bytes {
    /** May give null for more than so many. */
    @Nullable Encoded upTo(int limit) throws IOException;
  }

  /** A value's bytes, from which each hit makes its own copy. */
  static final class Encoded implements Bytes {
    final byte[] bytes;
    final int offset;

    Encoded(byte[] bytes, int offset) {
      this.bytes = bytes;
      this.offset = offset;
    }

    @Override
    public Encoded upTo(int limit) {
      return this;
    }
  }

  /** A shared result that the garbage collector may take. */
  record Collectable(Reference<Object> reference) {}

  /** One result. Its content is {@link Encoded}, {@link Collectable} or the result itself. */
  public static final class Held {
    final MemoFunction function;
    final long mark;
    public final @Nullable Object content;
    final boolean isOnDisk;

    public final long computeNanos;
    private final long createdAt;

    /** Null where the two times say it all, which spares a large tier an object an entry. */
    private final @Nullable Provenance provenance;

    /** Whether it is the result itself, and holds for as long as its key does. */
    public final boolean isPlain;

    private final int weight;
    private long uses;

    private Held(
        Call call,
        long mark,
        Provenance provenance,
        @Nullable Object content,
        long size,
        boolean isOnDisk) {
      this.function = call.function;
      this.mark = mark;
      boolean isUnconditional =
          provenance.record().isEmpty() && provenance.expiresAt() == Header.NEVER;
      this.provenance = isUnconditional ? null : provenance;
      this.createdAt = provenance.createdAt();
      this.content = content;
      this.computeNanos = provenance.computeNanos();
      this.isOnDisk = isOnDisk;
      this.isPlain =
          !(content instanceof Encoded || content instanceof Collectable)
              && isUnconditional
              && call.key.inputs().isEmpty();
      long files = provenance.record().dependencies().size();
      this.weight =
          (int)
              Math.min(
                  Integer.MAX_VALUE, OVERHEAD + call.key.weight() + size + files * FILE_OVERHEAD);
    }

    /** Stands for an entry of a quick table during one hit. */
    private Held(QuickTable table, @Nullable Object result, long createdAt, long computeNanos) {
      this.function = table.function;
      this.mark = table.mark;
      this.content = result;
      this.isOnDisk = false;
      this.computeNanos = computeNanos;
      this.createdAt = createdAt;
      this.provenance = null;
      this.isPlain = true;
      this.weight = 0;
    }

    Provenance provenance() {
      return provenance != null
          ? provenance
          : new Provenance(createdAt, computeNanos, Header.NEVER, DependencyRecord.EMPTY);
    }

    synchronized boolean hasUseLeft(long limit, boolean takeIt) {
      boolean left = uses < limit;
      if (left && takeIt) {
        uses++;
      }
      return left;
    }
  }

  public MemoryTier(long maxBytes, RemovalMarks removals) {
    this.maxBytes = maxBytes;
    this.removals = removals;
    this.common = maxBytes == 0 ? null : newCache(0);
    this.quick = new QuickTables(maxBytes, this::leaveRoomFor);
  }

  private void leaveRoomFor(long quickBytes) {
    Cache<CallKey, Held> cache = common;
    if (cache != null) {
      cache.policy().eviction().orElseThrow().setMaximum(maxBytes - quickBytes);
    }
  }

  private Cache<CallKey, Held> newCache(int leastWeight) {
    return Caffeine.newBuilder()
        .executor(Runnable::run)
        .maximumWeight(maxBytes)
        .<CallKey, Held>weigher((key, held) -> Math.max(leastWeight, held.weight))
        .evictionListener(MemoryTier::evicted)
        .build();
  }

  private static void evicted(@Nullable CallKey key, @Nullable Held held, RemovalCause cause) {
    if (held != null) {
      held.function.activity.evictions.increment();
    }
  }

  private @Nullable Cache<CallKey, Held> cacheOf(MemoFunction function) {
    long most = function.options.maxEntries();
    Cache<CallKey, Held> cache = common;
    if (most == FunctionOptions.NO_LIMIT || cache == null) {
      return cache;
    }
    return most == 0
        ? null
        : limited.computeIfAbsent(function.limitedCacheName, name -> newLimitedCache(most));
  }

  /** Each entry weighs at least its share of the bytes, so that one limit enforces both. */
  private Cache<CallKey, Held> newLimitedCache(long most) {
    int share = (int) Math.max(1, Math.min(Integer.MAX_VALUE, maxBytes / most));
    Cache<CallKey, Held> cache = newCache(share);
    cache.policy().eviction().orElseThrow().setMaximum(Math.min(maxBytes, share * most));
    return cache;
  }

  public @Nullable Held get(MemoFunction function, CallKey key) {
    Cache<CallKey, Held> cache = cacheOf(function);
    QuickTable table = cache == common ? quick.of(function, key) : null;
    Held held = table == null ? null : table.get(key, Held::new);
    if (held == null && cache != null) {
      held = cache.getIfPresent(key);
    }
    if (held == null || held.mark < function.activity.clearedAt) {
      return null;
    }
    // Equal code in another class loader has the same key, and its objects are of no use here.
    boolean fits =
        held.function == function
            || (held.function.loader == function.loader
                && held.function.options.sharing() == function.options.sharing()
                && held.function.resultType == function.resultType);
    return fits ? held : null;
  }

  /** Holds a result itself if it may, and otherwise its bytes. Returns whether it is held. */
  boolean hold(
      Call call,
      long mark,
      Provenance provenance,
      @Nullable Object result,
      @Nullable Bytes bytes,
      long size,
      boolean isOnDisk)
      throws IOException {
    int largest = cacheOf(call.function) == null ? 0 : (int) Math.min(maxBytes / 2, 1 << 30);
    if (largest == 0) {
      return false;
    }
    if (holdItself(call, mark, provenance, result, size, isOnDisk)) {
      return true;
    }
    Encoded value = bytes == null || call.function.shares() ? null : bytes.upTo(largest);
    return value != null
        && put(call, new Held(call, mark, provenance, value, value.bytes.length, isOnDisk));
  }

  /** Holds the result itself, if it is immutable or shared on purpose. Returns whether it is. */
  private boolean holdItself(
      Call call,
      long mark,
      Provenance provenance,
      @Nullable Object result,
      long knownSize,
      boolean isOnDisk) {
    long size = Immutables.sizeIfImmutable(result);
    if (size < 0 && !call.function.shares()) {
      return false;
    }
    if (!isOnDisk
        && suitsQuickTable(call, provenance)
        && !removals.since(mark, call.function.activity, call.key)
        && quick.add(call, mark, provenance, result, size)) {
      // A removal between the check and the add would otherwise be undone.
      if (removals.since(mark, call.function.activity, call.key)) {
        removeQuick(call.function, call.key);
      }
      return true;
    }
    Object content =
        result == null
            ? null
            : switch (call.function.options.sharing()) {
              case COPY, STRONG -> result;
              case SOFT -> new Collectable(new SoftReference<>(result));
              case WEAK -> new Collectable(new WeakReference<>(result));
            };
    long weight = content instanceof Collectable ? 0 : size < 0 ? knownSize : size;
    return put(call, new Held(call, mark, provenance, content, weight, isOnDisk));
  }

  private static boolean suitsQuickTable(Call call, Provenance provenance) {
    MemoFunction function = call.function;
    return function.seemsQuick()
        && !function.countsUses()
        && function.options.maxEntries() == FunctionOptions.NO_LIMIT
        && provenance.record().isEmpty()
        && provenance.expiresAt() == Header.NEVER;
  }

  private boolean removeQuick(MemoFunction function, CallKey key) {
    QuickTable table = quick.of(function, key);
    return table != null && table.remove(key);
  }

  private boolean put(Call call, Held held) {
    removeQuick(call.function, call.key);
    Cache<CallKey, Held> cache = cacheOf(call.function);
    if (cache == null || held.weight > maxBytes || wasRemoved(call, held)) {
      return false;
    }
    cache.put(call.key, held);
    // A removal between the check and the put would otherwise be undone.
    if (wasRemoved(call, held)) {
      cache.asMap().remove(call.key, held);
    }
    return true;
  }

  private boolean wasRemoved(Call call, Held held) {
    return removals.since(held.mark, call.function.activity, call.key);
  }

  /** Returns whether a result was there. */
  boolean remove(MemoFunction function, CallKey key) {
    boolean wasThere = removeQuick(function, key);
    for (Cache<CallKey, Held> cache : caches()) {
      Held held = cache.asMap().remove(key);
      wasThere |= held != null && held.mark >= function.activity.clearedAt;
    }
    return wasThere;
  }

  /** Frees the results that {@link #get} no longer hands out. */
  void dropCleared() {
    quick.dropCleared();
    for (Cache<CallKey, Held> cache : caches()) {
      cache.asMap().values().removeIf(held -> held.mark < held.function.activity.clearedAt);
    }
  }

  /** For good. */
  public void dropAll() {
    common = null;
    limited.clear();
    quick.dropAll();
  }

  /** Of one function, or of all for null. */
  public Usage usage(@Nullable String function) {
    long entries = 0;
    long bytes = 0;
    for (Cache<CallKey, Held> cache : caches()) {
      cache.cleanUp();
      for (Held held : cache.asMap().values()) {
        if (function == null || function.equals(held.function.name())) {
          entries++;
          bytes += held.weight;
        }
      }
    }
    for (QuickTable table : quick.all()) {
      if (function == null || function.equals(table.function.name())) {
        entries += table.size();
        bytes += table.bytesGranted();
      }
    }
    return new Usage(entries, bytes, 0);
  }

  private List<Cache<CallKey, Held>> caches() {
    List<Cache<CallKey, Held>> all = new ArrayList<>(limited.values());
    Optional.ofNullable(common).ifPresent(all::add);
    return all;
  }
}
