package dev.memostore;

import java.time.Duration;
import java.util.Optional;

/** An immutable snapshot of a batch, from {@code applyAll}. Only this library implements it. */
public interface Progress {
  /**
   * Counts the inputs.
   *
   * @return the count, duplicates included
   */
  int total();

  /**
   * Counts the inputs that have their result.
   *
   * @return the count
   */
  int done();

  /**
   * Counts those of the done inputs that needed no computation.
   *
   * @return the count
   */
  int reused();

  /**
   * Tells how long the batch has run.
   *
   * @return the wall time
   */
  Duration elapsed();

  /**
   * Estimates the time to the end, supposing that every remaining input must be computed.
   *
   * @return the estimate; empty until one input has been computed
   */
  Optional<Duration> timeLeft();
}
