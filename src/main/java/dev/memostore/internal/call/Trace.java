package dev.memostore.internal.call;

import dev.memostore.Body;
import dev.memostore.MemoScope;
import dev.memostore.Reason;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.key.FileDigests;
import dev.memostore.internal.key.FileState;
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
public final class Trace implements MemoScope {
  /** One slot for each thread, so that entering and leaving need no second lookup. */
  private static final ThreadLocal<@Nullable Trace[]> CURRENT =
      ThreadLocal.withInitial(() -> new Trace[1]);

  private static final Set<String> WARNED_PLACES = ConcurrentHashMap.newKeySet();

  /** For work whose result nobody keeps. */
  static final Trace DISCARDED = new Trace(null, null, false);

  private final @Nullable FileDigests digests;
  final boolean isAudit;
  final int depth;

  /** Of the function that computes, if any, and the time in its calls of itself: an estimate. */
  @Nullable Ledger ledger;

  long recursionNanos;

  private volatile @Nullable Map<Path, FileState> files;
  private volatile @Nullable Set<Trace> followed;
  private volatile long expiresAt = Header.NEVER;
  private volatile @Nullable Verdict spoiled;

  Trace(@Nullable FileDigests digests, @Nullable Trace caller, boolean isAudit) {
    this.digests = digests;
    this.isAudit = isAudit || (caller != null && caller.isAudit);
    this.depth = caller == null ? 0 : caller.depth + 1;
  }

  static @Nullable Trace current() {
    return CURRENT.get()[0];
  }

  /** The calling thread's slot: put a trace in it, and put the former one back when done. */
  static @Nullable Trace[] slot() {
    return CURRENT.get();
  }

  /** The computation on this thread. If there is none, the caller is warned, once a place. */
  public static MemoScope scopeFor(String method) {
    Trace trace = current();
    if (trace != null) {
      return trace;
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
    @Nullable Trace[] slot = slot();
    Trace former = slot[0];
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
  void add(List<FileState> states) {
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

  void expireBy(long instant) {
    if (instant < expiresAt && digests != null) {
      synchronized (this) {
        expiresAt = Math.min(expiresAt, instant);
      }
    }
  }

  /** Says that the result cannot be kept, nor any that is computed from it. */
  void spoil(Verdict why) {
    if (digests != null) {
      spoiled = why;
    }
  }

  /** Inherits what a trace will hold when this one is settled: a future may still add to it. */
  synchronized void follow(Trace inner) {
    if (digests != null) {
      followed = followed == null ? new HashSet<>() : followed;
      followed.add(inner);
    }
  }

  /** Call before reading the outcome. */
  void settle() {
    if (followed != null) {
      List<Trace> all;
      synchronized (this) {
        all = List.copyOf(followed);
      }
      all.forEach(this::inherit);
    }
  }

  void inherit(Trace inner) {
    inner.settle();
    add(inner.files());
    expireBy(inner.expiresAt);
    Verdict why = inner.spoiled;
    if (why != null) {
      spoil(why);
    }
  }

  List<FileState> files() {
    if (files == null) {
      return List.of();
    }
    synchronized (this) {
      return List.copyOf(files.values());
    }
  }

  long expiresAt() {
    return expiresAt;
  }

  @Nullable Verdict spoiled() {
    return spoiled;
  }
}
