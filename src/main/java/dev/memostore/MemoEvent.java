package dev.memostore;

import java.time.Duration;

/**
 * Something that happened to a call, as a store's listener sees it. Immutable; {@code toString} is
 * one readable line. Only this library implements it.
 */
public interface MemoEvent {
  /** What happened. Later versions may add more. */
  enum Kind {
    /** A kept result was returned. The reason names the tier. */
    HIT,
    /** The function is about to run. The reason says why. */
    MISS,
    /** The result was written to disk or, in a store without one, kept in memory. */
    STORED,
    /** The result was not stored. One that was too quick is still kept in memory. */
    SKIPPED,
    /** The audit computed a hit again, with another outcome. */
    MISMATCH
  }

  /**
   * Tells what happened.
   *
   * @return the kind
   */
  Kind kind();

  /**
   * Names the function.
   *
   * @return the name that statistics and {@code clear} use
   */
  String function();

  /**
   * Tells why it happened.
   *
   * @return the tier of a hit or a stored result, or the cause of anything else
   */
  Reason reason();

  /**
   * Gives the particulars.
   *
   * @return text for people, whose wording may change; may be empty
   */
  String detail();

  /**
   * Tells how long the result took to compute, in this call or, for a hit, originally.
   *
   * @return the time; zero for a miss
   */
  Duration computeTime();
}
