package dev.memostore.internal.call.report;

import dev.memostore.internal.function.CallTimer;
import dev.memostore.internal.function.FunctionActivity;
import dev.memostore.internal.text.Durations;
import dev.memostore.internal.text.Log;
import java.time.Duration;

/** Warns once of a function whose hits cost more than computing would. */
final class CostlyHits {
  /** A smaller loss is not worth the reader's time, and may be a pause of the JVM. */
  private static final Duration WORTH_TELLING = Duration.ofMillis(500);

  private CostlyHits() {}

  static void check(FunctionActivity activity, CallTimer hit, long computeNanos) {
    if (hit.nanos() <= computeNanos || activity.hasWarnedOf(CostlyHits.class)) {
      return;
    }
    Duration lost = activity.timeLost().minusNanos(activity.costs.startUpNanos());
    if (lost.compareTo(WORTH_TELLING) > 0 && activity.shouldWarnOf(CostlyHits.class)) {
      Log.warn(
          "Hits of "
              + activity.name
              + " cost more than computing: the last took "
              + format(hit.nanos())
              + ", for a result that was computed in "
              + format(computeNanos)
              + ". "
              + (hit.keyNanos() > hit.nanos() / 2
                  ? "Most of that went into its key. Pass what a large argument is made from instead, such as its file or a lazy value"
                  : "Most of that went into checking and restoring the result. Memoize a later step that returns less")
              + ", or do not memoize this function.");
    }
  }

  private static String format(long nanos) {
    return Durations.format(Duration.ofNanos(nanos));
  }
}
