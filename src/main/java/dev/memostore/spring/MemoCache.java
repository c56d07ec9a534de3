package dev.memostore.spring;

import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.Named;
import dev.memostore.internal.call.Engine;
import dev.memostore.internal.call.NamedInternals;
import dev.memostore.internal.call.SplitCalls;
import dev.memostore.internal.code.Code;
import dev.memostore.internal.function.Conditions;
import dev.memostore.internal.function.FunctionOptions;
import dev.memostore.internal.function.MemoFunction;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Unchecked;
import dev.memostore.internal.key.Signature;
import dev.memostore.internal.key.Subject;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.cache.Cache;
import org.springframework.cache.support.SimpleValueWrapper;
import org.springframework.util.ClassUtils;

/**
 * One Spring cache, as a function whose one argument is the key. What it keeps is a list of the
 * code's stamp and, unless it is null, the value.
 */
final class MemoCache implements Cache {
  private final String name;
  private final Named named;
  private final Engine engine;
  private final boolean checksCode;
  private final CodeStamps stamps;
  private final Subject subject;

  // One function, with one set of keys, in three guises.
  private final MemoFunction timed;
  private final MemoFunction untimed;
  private final MemoFunction async;

  /** By the identity of the key: Spring passes one object to a call's get and to its put. */
  private final Map<Object, SplitCalls.Look> misses =
      Caffeine.newBuilder()
          .executor(Runnable::run)
          .weakKeys()
          .maximumSize(10_000)
          .<Object, SplitCalls.Look>build()
          .asMap();

  MemoCache(String name, Named named, @Nullable ClassLoader loader) {
    NamedInternals internals = NamedInternals.of(named);
    FunctionOptions options = internals.options();
    this.name = name;
    this.named = named;
    this.engine = internals.engine();
    this.checksCode = options.trackCode();
    this.stamps = new CodeStamps(loader);
    Code unused = Code.ofMethod(ClassUtils.getMethod(Object.class, "toString"), Object.class);
    Signature signature =
        new Signature(
            options.name(),
            "spring " + options.name(),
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
    private final String stamp;
    private final Callable<?> loader;
    final @Nullable Object[] args;

    Access(MemoFunction function, Object key, Callable<?> loader) {
      super(function, MemoCache.this.subject, Conditions.NONE);
      this.stamp = MethodKey.stampOf(key);
      this.loader = loader;
      this.args = new Object[] {MethodKey.addressOf(key)};
    }

    Access(MemoFunction function, Object key) {
      this(
          function,
          key,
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
      return checksCode && entry instanceof List<?> parts
          ? stamps.changed((String) parts.get(0), stamp)
          : null;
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

  private static List<Object> entry(Object key, @Nullable Object value) {
    return value == null ? List.of(MethodKey.stampOf(key)) : List.of(MethodKey.stampOf(key), value);
  }

  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // As in Spring's interface.
  private static <T> @Nullable T valueOf(Object entry) {
    List<?> parts = (List<?>) entry;
    return parts.size() > 1 ? (T) parts.get(1) : null;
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
    Access access = new Access(timed, key);
    SplitCalls.Look look = engine.splitCalls.look(access, access.args);
    Object entry = look.result();
    if (entry == null) {
      misses.put(key, look);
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
    Callable<Object> load =
        () -> {
          try {
            return entry(key, loader.call());
          } catch (Exception e) {
            throw new ValueRetrievalException(key, loader, e);
          }
        };
    return valueOf(new Access(timed, key, load).call());
  }

  @Override
  public @Nullable CompletableFuture<?> retrieve(Object key) {
    ValueWrapper found = get(key);
    return found == null ? null : CompletableFuture.completedFuture(found);
  }

  @Override
  public <T> CompletableFuture<T> retrieve(Object key, Supplier<CompletableFuture<T>> loader) {
    Callable<CompletableFuture<?>> load = () -> loader.get().thenApply(value -> entry(key, value));
    Access access = new Access(async, key, load);
    return ((CompletableFuture<?>) access.call()).thenApply(MemoCache::valueOf);
  }

  @Override
  public void put(Object key, @Nullable Object value) {
    SplitCalls.Look miss = misses.remove(key);
    Access access = new Access(miss == null ? untimed : timed, key);
    engine.splitCalls.keep(access, access.args, entry(key, value), miss);
  }

  @Override
  public @Nullable ValueWrapper putIfAbsent(Object key, @Nullable Object value) {
    Object offered = entry(key, value);
    Object kept = new Access(untimed, key, () -> offered).call();
    return kept == offered ? null : new SimpleValueWrapper(valueOf(kept));
  }

  @Override
  public void evict(Object key) {
    evictIfPresent(key);
  }

  @Override
  public boolean evictIfPresent(Object key) {
    Access access = new Access(timed, key);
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
