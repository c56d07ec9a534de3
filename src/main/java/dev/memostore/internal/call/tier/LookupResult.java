package dev.memostore.internal.call.tier;

import dev.memostore.Reason;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.function.Provenance;
import dev.memostore.internal.function.Target;
import dev.memostore.internal.function.Verdict;
import org.jspecify.annotations.Nullable;

/** What a look into one or more tiers found. */
public sealed interface LookupResult {
  /** A result that holds for the call. */
  record Hit(Reason tier, @Nullable Object result, Provenance provenance) implements LookupResult {}

  /**
   * No result that holds.
   *
   * @param stale why a result that was there could not be used
   * @param replaces whether that result is valid for others, and must give way to this call's
   * @param variant where a result for the inputs of today belongs, if the one under the call's key
   *     is for others
   */
  record Miss(@Nullable Verdict stale, boolean replaces, @Nullable Key variant)
      implements LookupResult {
    public static final Miss ABSENT = new Miss(null, false);

    public Miss(@Nullable Verdict stale, boolean replaces) {
      this(stale, replaces, null);
    }

    static Miss because(Verdict why) {
      return new Miss(why, false);
    }

    /** A result that only this call's {@code maxAge} rejects is still valid for other callers. */
    static Miss outdated(Verdict why, Provenance old, Target target) {
      return new Miss(
          why,
          why.reason() == Reason.EXPIRED
              && old.expiryWithin(target.maxAgeMillis())
                  < old.expiryWithin(target.function.options.ttlMillis()));
    }

    /** What this and a later look found together. */
    LookupResult then(LookupResult later) {
      if (later instanceof Miss next && (stale != null || replaces)) {
        return new Miss(
            next.stale != null ? next.stale : stale,
            replaces || next.replaces,
            next.variant != null ? next.variant : variant);
      }
      return later;
    }

    boolean isUnreadable() {
      return stale != null && stale.reason() == Reason.UNREADABLE;
    }
  }
}
