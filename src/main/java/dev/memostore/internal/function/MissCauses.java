package dev.memostore.internal.function;

import dev.memostore.Reason;
import dev.memostore.internal.storage.LastRun;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Counts a function's slow misses by their explanation, and bounds the work of explaining. */
public final class MissCauses {
  private static final int ALWAYS_EXPLAINED = 100;

  /** After those, explaining may take one part in so many of the time that the misses took. */
  private static final int BUDGET_PARTS = 100;

  private static final int MOST_DETAILS = 30;
  private static final int LONGEST_DETAIL = 1_000;

  private final Map<Verdict, LastRun.Cause> causes = new HashMap<>();
  private long misses;
  private long computeNanos;
  private long explainingNanos;

  /** Notes a miss, and returns whether there is time to explain it. */
  public synchronized boolean mayExplain(long nanos) {
    computeNanos += nanos;
    return ++misses <= ALWAYS_EXPLAINED || explainingNanos < computeNanos / BUDGET_PARTS;
  }

  public synchronized void add(Verdict why, long nanos, long nanosToExplain) {
    explainingNanos += nanosToExplain;
    // When each result expired would make each a cause of its own.
    String detail = why.reason() == Reason.EXPIRED ? "" : why.detail();
    Verdict cause =
        new Verdict(
            why.reason(),
            detail.length() > LONGEST_DETAIL
                ? detail.substring(0, LONGEST_DETAIL) + "..."
                : detail);
    if (causes.size() >= MOST_DETAILS && !causes.containsKey(cause)) {
      cause = Verdict.of(why.reason());
    }
    causes.merge(
        cause, new LastRun.Cause(cause.reason(), cause.detail(), 1, nanos), LastRun.Cause::plus);
  }

  public synchronized List<LastRun.Cause> all() {
    return List.copyOf(causes.values());
  }

  public synchronized void clear() {
    causes.clear();
  }
}
