package dev.memostore.spring;

import dev.memostore.Named;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.call.NamedInternals;
import dev.memostore.internal.call.SplitCalls;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.function.Computation;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.FunctionOptions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.text.Log;
import dev.memostore.internal.threads.Daemons;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.NullValue;
import org.springframework.cache.support.SimpleValueWrapper;
import org.springframework.util.ClassUtils;

/**
 * One Spring cache, as a function whose one argument is the key. What it keeps is a list of the
 * code's stamp and, unless it is null, the value.
 */
final class MemoCache implements Cache {
  /** Starts the identity of each cache's function. */
  static final String IDENTITY = "spring ";

  /** Waits for a server, for callers that must not. */
  private static final Executor WAITING = Executors.newCachedThreadPool(Daemons.named("retrieve"));

  private final String name;
  private final Named named;
  private final Engine engine;
  private final boolean checksCode;

  /** Whether a ttl or a version answers for what cannot be tracked. */
  private final boolean acceptsUntracked;

  private final Supplier<ApplicationBeans> beans;
  private final AtomicBoolean hasMetNoStamp = new AtomicBoolean();
  private final CodeStamps stamps;
  private final Subject subject;

  // One function, with one set of keys, in three guises.
  private final MemoFunction timed;
  private final MemoFunction untimed;
  private final MemoFunction async;

  private final OpenMisses misses = new OpenMisses();

  MemoCache(
      String name, Named named, @Nullable ClassLoader loader, Supplier<ApplicationBeans> beans) {
    NamedInternals internals = NamedInternals.of(named);
    FunctionOptions options = internals.options();
    this.name = name;
    this.named = named;
    this.engine = internals.engine();
    this.checksCode = options.trackCode();
    this.acceptsUntracked =
        options.ttlMillis() != FunctionOptions.NO_LIMIT || !options.version().isEmpty();
    this.beans = beans;
    this.stamps = new CodeStamps(loader, type -> beans.get().ofClass(type));
    Code unused = Code.ofMethod(ClassUtils.getMethod(Object.class, "toString"), Object.class);
    Signature signature =
        new Signature(
            options.name(),
            IDENTITY + options.name(),
            options.version(),
            false,
            true,
            unused,
            List.of(Signature.Role.VALUE));
    this.subject = new Subject(signature, new Object(), null, List.of());
    this.timed = engine.function(signature, options, loader, Object.class);
    this.untimed =
        engine.function(signature, options.withThreshold(Duration.ZERO), loader, Object.class);
    this.async = engine.function(signature, options, loader, CompletableFuture.class);
  }

  /** One access to one key. */
  private final class Access extends Target {
    private final @Nullable CachingMethod method;
    private final Callable<?> loader;
    final @Nullable Object[] args;

    Access(MemoFunction function, Object key, @Nullable CachingMethod method, Callable<?> loader) {
      super(function, MemoCache.this.subject, Conditions.NONE);
      this.method = method;
      this.loader = loader;
      this.args = new Object[] {key};
    }

    Access(MemoFunction function, Object key, @Nullable CachingMethod method) {
      this(
          function,
          key,
          method,
          () -> {
            throw new IllegalStateException("Spring runs the method itself.");
          });
    }

    @Override
    public @Nullable Object invoke(@Nullable Object[] unused) throws Exception {
      return loader.call();
    }

    @Override
    public @Nullable String changedCodeOf(@Nullable Object entry) {
      if (!checksCode || !(entry instanceof List<?> parts)) {
        return null;
      }
      String entrys = warnIfEmpty((String) parts.get(0));
      return method == null
          ? stamps.changed(entrys, "", null)
          : stamps.changed(entrys, method.stamp().text(), method.bean());
    }

    @Override
    public boolean isRepeatable() {
      return function != untimed;
    }

    Object call() {
      try {
        return Objects.requireNonNull(engine.path.call(this, args, null));
      } catch (Throwable thrown) {
        throw Unchecked.of(thrown);
      }
    }
  }

  private @Nullable CachingMethod methodUsing(Object key) {
    CachingMethod.Announcement announced = CachingMethod.take(name, key);
    return announced == null ? null : announced.method();
  }

  private @Nullable CachingMethod methodReading(Object key) {
    CachingMethod method = methodUsing(key);
    if (method != null && !acceptsUntracked) {
      method.warnOfUntracked(name);
    }
    return method;
  }

  private static Set<String> stampOf(@Nullable CachingMethod method) {
    return method == null ? Set.of() : method.stampsForEntry();
  }

  /** A cache that no annotation names is filled by hand, so no method's code is in question. */
  private String warnIfEmpty(String stamp) {
    if (stamp.isEmpty()
        && !acceptsUntracked
        && !hasMetNoStamp.get()
        && !hasMetNoStamp.getAndSet(true)
        && beans.get().declaredCacheNames().contains(name)) {
      Log.warn(
          "An entry of the cache "
              + name
              + " outlasts edits and changed settings, since it is not known which method made it. Make its key with MemoKeyGenerator, or give the cache a ttl or a version.");
    }
    return stamp;
  }

  private List<Object> entry(Set<String> ofMethods, @Nullable Object value) {
    String stamp =
        checksCode ? warnIfEmpty(stamps.forEntry(ofMethods, name)) : String.join("\n", ofMethods);
    return value == null ? List.of(stamp) : List.of(stamp, value);
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // As in Spring's interface.
  private static <T> @Nullable T valueOf(Object entry) {
    List<?> parts = (List<?>) entry;
    return parts.size() > 1 && !(parts.get(1) instanceof NullValue) ? (T) parts.get(1) : null;
  }

  String functionName() {
    return timed.name();
  }

  @Override
  public String getName() {
    return name;
  }

  @Override
  public Object getNativeCache() {
    return named;
  }

  @Override
  public @Nullable ValueWrapper get(Object key) {
    return look(key, methodReading(key));
  }

  private @Nullable ValueWrapper look(Object key, @Nullable CachingMethod method) {
    Access access = new Access(timed, key, method);
    if (method != null) {
      method.stamp(); // Not after the miss, where it would count as compute time.
    }
    SplitCalls.Look look = engine.splitCalls.look(access, access.args, method != null);
    Object entry = look.result();
    if (entry == null) {
      misses.add(key, look, stampOf(method));
      return null;
    }
    return new SimpleValueWrapper(valueOf(entry));
  }

  @Override
  @SuppressWarnings("unchecked") // Checked where there is a type to check.
  public <T> @Nullable T get(Object key, @Nullable Class<T> type) {
    ValueWrapper found = get(key);
    Object value = found == null ? null : found.get();
    if (value != null && type != null && !type.isInstance(value)) {
      throw new IllegalStateException(
          "The value in "
              + name
              + " is a "
              + value.getClass().getName()
              + ", not a "
              + type.getName()
              + ".");
    }
    return (T) value;
  }

  @Override
  public <T> @Nullable T get(Object key, Callable<T> loader) {
    CachingMethod method = methodReading(key);
    Set<String> stamp = stampOf(method);
    Callable<Object> load =
        () -> {
          try {
            return entry(stamp, loader.call());
          } catch (Exception e) {
            throw new ValueRetrievalException(key, loader, e);
          }
        };
    return valueOf(new Access(timed, key, method, load).call());
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    CachingMethod method = methodReading(key);
    if (engine.controls.isShared()) {
      return onAnotherThread(() -> look(key, method));
    }
    ValueWrapper found = look(key, method);
    return found == null ? null : CompletableFuture.completedFuture(found);
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // The nested future is unwrapped at once.
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    CachingMethod method = methodReading(key);
    Set<String> stamp = stampOf(method);
    Callable<CompletableFuture<?>> load =
        () -> loader.get().thenApply(value -> entry(stamp, value));
    Access access = new Access(async, key, method, load);
    Supplier<CompletableFuture<T>> call =
        () -> ((CompletableFuture<?>) access.call()).thenApply(MemoCache::valueOf);
    return engine.controls.isShared()
        ? onAnotherThread(call).thenCompose(future -> future)
        : call.get();
  }

  /** What Spring chains to the future runs there too, as part of the caller's computation. */
  private <T extends @Nullable Object> CompletableFuture<T> onAnotherThread(Supplier<T> work) {
    Computation caller = Computation.current();
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    return CompletableFuture.supplyAsync(
        work,
        task ->
            WAITING.execute(
                () -> {
                  ClassLoader former = ClassUtils.overrideThreadContextClassLoader(loader);
                  Computation.slot()[0] = caller;
                  try {
                    task.run();
                  } finally {
                    Computation.slot()[0] = null;
                    ClassUtils.overrideThreadContextClassLoader(former);
                  }
                }));
  }

  /**
   * After a miss, the announced method may be one that the computation has called. So unless it is
   * a {@code CachePut}, only the miss tells whose value this is.
   */
  @Override
  public void put(Object key, @Nullable Object value) {
    CachingMethod.Announcement announced = CachingMethod.take(name, key);
    boolean isAlone = announced != null && announced.puts();
    OpenMisses.Waiting waiting = isAlone ? misses.peek(key) : misses.take(key);
    Set<String> ofMethods = new TreeSet<>(waiting == null ? Set.of() : waiting.stamps());
    if (announced != null && (isAlone || waiting == null)) {
      ofMethods.addAll(stampOf(announced.method()));
    }
    SplitCalls.Look miss = isAlone || waiting == null ? null : waiting.latest();
    Access access = new Access(miss == null ? untimed : timed, key, null);
    engine.splitCalls.keep(access, access.args, entry(ofMethods, value), miss);
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    CachingMethod method = methodUsing(key);
    Object offered = entry(stampOf(method), value);
    Object kept = new Access(untimed, key, method, () -> offered).call();
    return kept == offered ? null : new SimpleValueWrapper(valueOf(kept));
  }

  @Override
  public void evict(Object key) {
    evictIfPresent(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    Access access = new Access(timed, key, methodUsing(key));
    return engine.controls.invalidate(access, access.args);
  }

  @Override
  public void clear() {
    engine.controls.clear(timed.name());
  }

  @Override
  public boolean invalidate() {
    boolean hadEntries = engine.controls.holdsAny(timed.name());
    clear();
    return hadEntries;
  }
}
