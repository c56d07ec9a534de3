package dev.memostore.internal.key;

import dev.memostore.internal.code.Reach;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A context and what it was derived from. Shared by all the calls that have it. */
final class Basis {
  final Context context;
  final int contextHash;

  /** The code that counts; null with {@code trackCode(false)}. */
  final @Nullable Reach tracked;

  /** All the code, tracked or not, which decides the fields of {@code this} that count. */
  final Reach all;

  /** The digest that {@link #tracked} had. It changes with a resource that the code names. */
  private final byte @Nullable [] digest;

  final @Nullable String untracked;
  final KeyFunctions functions;

  /** The settings that can change. */
  final Reading[] watched;

  private boolean isWeighed;

  Basis(
      Context context,
      @Nullable Reach tracked,
      byte @Nullable [] digest,
      Reach all,
      @Nullable String untracked,
      KeyFunctions functions,
      List<Reading> watched) {
    this.context = context;
    this.contextHash = context.hashCode();
    this.tracked = tracked;
    this.digest = digest;
    this.all = all;
    this.untracked = untracked;
    this.functions = functions;
    this.watched = watched.toArray(new Reading[0]);
  }

  /** Approximate heap bytes the first time, and then zero: the others share them. */
  int takeWeight() {
    if (isWeighed) {
      return 0;
    }
    isWeighed = true;
    int weight = 160;
    for (Reading reading : watched) {
      weight += reading.weight();
    }
    return weight;
  }

  /** Whether {@link #holds} can ever be true. */
  boolean isRepeatable() {
    for (Reading reading : watched) {
      if (!reading.repeatable) {
        return false;
      }
    }
    return true;
  }

  /** Whether the code and the settings are as they were. */
  boolean holds() {
    if (tracked != null && !Arrays.equals(tracked.digest(), digest)) {
      return false;
    }
    for (Reading reading : watched) {
      if (!reading.holds()) {
        return false;
      }
    }
    return true;
  }
}
