package dev.memostore.internal.call;

import dev.memostore.Reason;
import dev.memostore.internal.disk.Claims;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.FileState;
import dev.memostore.internal.remote.Remote;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One call on its way along the path. One thread at a time works on it. */
public final class Call {
  /** What the call is for. */
  enum Purpose {
    USE,
    /** To say whether it would hit, leaving no mark. */
    EXPLAIN,
    REFRESH,
    /** It hit, and is computed all the same to compare. */
    AUDIT
  }

  final Target target;
  final MemoFunction function;
  final @Nullable Object[] args;
  final CallKey key;
  Purpose purpose;

  /** The removals that had happened, in memory and on disk, when it last looked. */
  long mark;

  long diskMark;

  /** The tier that has the result, once one is found. */
  Reason tier = Reason.NEW_ARGUMENTS;

  @Nullable Object result;
  @Nullable Provenance provenance;

  /** Why a result that was there could not be used. */
  @Nullable Verdict stale;

  /** Whether a kept result that is otherwise valid must give way to this call's. */
  boolean replaces;

  /** Why its result was not stored. */
  @Nullable Verdict skipped;

  /** Set once it computes. */
  Trace trace = Trace.DISCARDED;

  // What computing needs lives here and not on the stack, of which a recursion has little.
  @Nullable Trace caller;
  @Nullable Trace @Nullable [] slot;
  long startedAt;
  long computeNanos;
  Claims.@Nullable Claim claim;
  Remote.@Nullable Lease lease;

  Call(Target target, @Nullable Object[] args, CallKey key, Purpose purpose, long mark) {
    this.target = target;
    this.function = target.function;
    this.args = args;
    this.key = key;
    this.purpose = purpose;
    this.mark = mark;
    this.replaces = purpose == Purpose.REFRESH;
  }

  boolean found(Reason tier, @Nullable Object result, Provenance provenance) {
    this.tier = tier;
    this.result = result;
    this.provenance = provenance;
    return true;
  }

  boolean missed(Verdict why) {
    stale = why;
    return false;
  }

  /** A result that only this call's {@code maxAge} rejects is still valid for other callers. */
  boolean outdated(Verdict why, Provenance old) {
    replaces |=
        why.reason() == Reason.EXPIRED
            && old.expiryWithin(target.maxAgeMillis())
                < old.expiryWithin(function.options.ttlMillis());
    return missed(why);
  }

  boolean changedItsKey() {
    return skipped != null && skipped.reason() == Reason.KEY_CHANGED;
  }

  boolean wasComputed() {
    return trace != Trace.DISCARDED;
  }

  /** Whether its key says truly which code computes it, as a result that outlives the JVM needs. */
  boolean isTracked() {
    return key.untracked() == null;
  }

  /** Hands what the outcome, even an exception, depended on to the computation that called. */
  void passOn(@Nullable Trace caller) {
    if (caller == null) {
      return;
    }
    for (FileState input : key.inputs()) {
      // The key's digest of a directory leaves out this call's outputs, and the caller's does not.
      if (holdsAnOutput(input.path()) && !changedItsKey()) {
        caller.dependsOn(input.path());
      } else {
        caller.add(List.of(input));
      }
    }
    if (wasComputed()) {
      caller.inherit(trace);
    }
    if (provenance != null) {
      caller.add(provenance.reads());
      caller.add(provenance.outputs());
      caller.expireBy(provenance.expiryWithin(target.maxAgeMillis()));
    }
  }

  private boolean holdsAnOutput(Path directory) {
    return key.outputs().stream().anyMatch(output -> isWithin(output, directory));
  }

  boolean isOwnOutput(Path path) {
    return key.outputs().stream().anyMatch(output -> isWithin(path, output));
  }

  private static boolean isWithin(Path path, Path directory) {
    return path.toAbsolutePath().normalize().startsWith(directory.toAbsolutePath().normalize());
  }

  /** Whether {@link #passOn} has anything to say of a hit; most have not. */
  boolean hitHasConditions() {
    return provenance != null
        && (provenance.hasFiles()
            || !key.inputs().isEmpty()
            || provenance.expiryWithin(target.maxAgeMillis()) != Header.NEVER);
  }
}
