package dev.memostore.internal.function;

import dev.memostore.Body;
import dev.memostore.MemoScope;
import dev.memostore.Reason;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.text.Log;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What a running computation depends on beyond its key: the files that it declared, and the files
 * and expiry of the memoized calls that it made.
 */
public final class Computation implements MemoScope {
  /** One slot for each thread, so that entering and leaving need no second lookup. */
  private static final ThreadLocal<@Nullable Computation[]> CURRENT =
      ThreadLocal.withInitial(() -> new Computation[1]);

  private static final Set<String> WARNED_PLACES = ConcurrentHashMap.newKeySet();

  /** For work whose result nobody keeps. */
  public static final Computation DISCARDED = new Computation(null, null, false);

  private final @Nullable FileDigests digests;
  public final boolean isAudit;
  public final int depth;

  /** Of the function that computes, if any, and the time in its calls of itself: an estimate. */
  public @Nullable FunctionActivity activity;

  private long recursionNanos;

  private volatile @Nullable Map<Path, FileState> files;
  private volatile @Nullable Set<Computation> followed;
  private volatile long expiresAt = Header.NEVER;
  private volatile @Nullable Verdict spoiled;

  public Computation(@Nullable FileDigests digests, @Nullable Computation caller, boolean isAudit) {
    this.digests = digests;
    this.isAudit = isAudit || (caller != null && caller.isAudit);
    this.depth = caller == null ? 0 : caller.depth + 1;
  }

  public static @Nullable Computation current() {
    return CURRENT.get()[0];
  }

  /** The calling thread's slot: put a computation in it, and put the former one back when done. */
  public static @Nullable Computation[] slot() {
    return CURRENT.get();
  }

  /** The computation on this thread. If there is none, the caller is warned, once a place. */
  public static MemoScope scopeFor(String method) {
    Computation computation = current();
    if (computation != null) {
      return computation;
    }
    String place =
        StackWalker.getInstance()
            .walk(frames -> frames.skip(2).findFirst())
            .map(Object::toString)
            .orElse("");
    if (WARNED_PLACES.add(place)) {
      Log.warn(
          "MemoStore."
              + method
              + " at "
              + place
              + " belongs to no memoized computation and has no"
              + " effect. For a worker thread, take MemoStore.scope() in the computation and hand it over.");
    }
    return DISCARDED;
  }

  @Override
  public void dependsOn(Path path) {
    Objects.requireNonNull(path, "path");
    if (digests != null) {
      try {
        add(List.of(digests.stateOf(path)));
      } catch (IOException e) {
        spoil(new Verdict(Reason.NOT_STORABLE, "it depends on " + path + ": " + e.getMessage()));
      }
    }
  }

  @Override
  public <R extends @Nullable Object, E extends Throwable> R call(Body.Call<R, E> work) throws E {
    @Nullable Computation[] slot = slot();
    Computation former = slot[0];
    slot[0] = this;
    try {
      return work.call();
    } finally {
      slot[0] = former;
    }
  }

  @Override
  public <E extends Throwable> void run(Body.Run<E> work) throws E {
    this.<Boolean, E>call(
        () -> {
          work.run();
          return true;
        });
  }

  /** The first state of a file stays, so that a change during the computation is noticed. */
  public void add(List<FileState> states) {
    if (states.isEmpty() || digests == null) {
      return;
    }
    synchronized (this) {
      if (files == null) {
        files = new LinkedHashMap<>();
      }
      for (FileState state : states) {
        files.putIfAbsent(state.path(), state);
      }
    }
  }

  public void expireBy(long instant) {
    if (instant < expiresAt && digests != null) {
      synchronized (this) {
        expiresAt = Math.min(expiresAt, instant);
      }
    }
  }

  /** Says that the result cannot be kept, nor any that is computed from it. */
  public void spoil(Verdict why) {
    if (digests != null) {
      spoiled = why;
    }
  }

  /**
   * Inherits what a computation will hold when this one is settled: a future may still add to it.
   */
  public synchronized void follow(Computation inner) {
    if (digests != null) {
      followed = followed == null ? new HashSet<>() : followed;
      followed.add(inner);
    }
  }

  /** Call before reading the outcome. */
  public void settle() {
    if (followed != null) {
      List<Computation> all;
      synchronized (this) {
        all = List.copyOf(followed);
      }
      all.forEach(this::inherit);
    }
  }

  public void inherit(Computation inner) {
    inner.settle();
    add(inner.files());
    expireBy(inner.expiresAt);
    Verdict why = inner.spoiled;
    if (why != null) {
      spoil(why);
    }
  }

  public List<FileState> files() {
    if (files == null) {
      return List.of();
    }
    synchronized (this) {
      return List.copyOf(files.values());
    }
  }

  public long expiresAt() {
    return expiresAt;
  }

  public @Nullable Verdict spoiled() {
    return spoiled;
  }

  /** A step of a recursion is judged without its own steps, which have been judged already. */
  public long nanosWithoutRecursion(long nanos, @Nullable Computation caller) {
    if (caller == null || caller.activity != activity) {
      return nanos;
    }
    caller.recursionNanos += nanos;
    return nanos - recursionNanos;
  }
}
