package dev.memostore.internal.shared;

import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Results that all machines with the same server and secret share. Thread-safe. Every
 * implementation passes {@code SharedTierContract}.
 */
public interface SharedTier extends AutoCloseable {
  /** The right to publish one result. Any thread may publish or close it. */
  interface Lease extends AutoCloseable {
    /**
     * Uploads the entry in the background, unless it has been removed, by any machine, since the
     * lease began. The lease ends with the upload. Only the first call before closing counts.
     */
    void publish(Entry plaintext);

    @Override
    void close();
  }

  /**
   * Null if the entry is absent, expired, forged or out of reach. A large one is fetched as it is
   * read, each time, and that may fail with an {@link IOException}.
   */
  @Nullable Entry get(Key key, String function);

  /**
   * Begins a computation. Never throws.
   *
   * @param exclusive first wait while another machine computes the key, and then keep others
   *     waiting. Otherwise this costs one round trip, and none in pull-only mode.
   */
  Lease lease(Key key, String function, boolean exclusive);

  /**
   * Removes the shared entry, and keeps running computations from publishing it.
   *
   * @throws IOException if the server did not take the removal. The tier has then reported that,
   *     does not serve the entry, and tries again until it is closed.
   */
  void remove(String function, Key key) throws IOException;

  /**
   * As {@link #remove}, for all entries of a function or, for null, under this secret. After a
   * failure it is for the caller to try again.
   */
  void clear(@Nullable String function) throws IOException;

  /** Ends all waits, gives pending uploads 30 seconds, and releases all leases. */
  @Override
  void close();
}
