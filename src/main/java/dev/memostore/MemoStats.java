package dev.memostore;

import java.time.Duration;
import java.util.Map;

/**
 * An immutable snapshot of a store's or a function's counters since the store was opened. Clearing
 * does not reset them. Each memoized call is one hit or one miss, and each miss that returns
 * normally is then one write or one skip, unless the audit only confirmed the stored result. {@code
 * toString} is one readable line. Only this library implements it.
 */
public interface MemoStats {
  /**
   * Counts the calls that were answered without computing, after a wait for another caller too.
   *
   * @return the sum of the three tiers' hits
   */
  long hits();

  /**
   * Counts the hits from memory.
   *
   * @return the count
   */
  long memoryHits();

  /**
   * Counts the hits from the local disk.
   *
   * @return the count
   */
  long diskHits();

  /**
   * Counts the hits from the shared server.
   *
   * @return the count
   */
  long remoteHits();

  /**
   * Counts the calls that ran the function, whether it returned or threw, bypasses included.
   *
   * @return the count
   */
  long misses();

  /**
   * Counts the computed results that were written to disk or, without a disk, kept in memory.
   *
   * @return the count
   */
  long writes();

  /**
   * Counts the computed results that were not stored.
   *
   * @return the count for each cause that occurred
   */
  Map<Reason, Long> skips();

  /**
   * Counts the results that were too quick to store.
   *
   * @return the skips for {@link Reason#TOO_QUICK}
   */
  long tooQuick();

  /**
   * Adds up the time of the results that were too quick to store. If it is much of a run, lower the
   * threshold.
   *
   * @return the total, in which a nested call counts in its caller as well
   */
  Duration tooQuickTime();

  /**
   * Adds up what each hit's result once took to compute, less what the hits cost in keying and
   * restoring. It is zero if they cost more.
   *
   * @return the total, which on several threads can exceed the time of the run
   */
  Duration timeSaved();

  /**
   * Counts the results that this store dropped, from memory or disk, to stay within a limit.
   *
   * @return the count
   */
  long evictions();

  /**
   * Counts the troubles that calls worked around: damage, unreadable results, failed writes and
   * outages of the server.
   *
   * @return the count
   */
  long faults();

  /**
   * Counts the audited hits that came out differently.
   *
   * @return the count
   */
  long mismatches();

  /**
   * Counts the results now on disk, from all runs, or in memory for a store without a disk.
   *
   * @return the count
   */
  long entries();

  /**
   * Measures the results that {@link #entries} counts.
   *
   * @return their size in bytes; for memory, an estimate
   */
  long bytes();
}
