package dev.memostore;

import java.io.Serializable;

/**
 * A memoized function. All are immutable and thread-safe, and only this library implements them.
 *
 * <p>A call returns a kept result if there is one for the same code, state and arguments, and
 * otherwise computes it. Concurrent equal calls, in any process, wait for one computation. A null
 * result is kept like any other; an exception never is. Unchecked exceptions pass through, an
 * {@code IOException} arrives as an {@code UncheckedIOException}, and any other checked one as the
 * cause of an {@code UndeclaredThrowableException}. An argument that cannot be keyed, or a closed
 * store, is a {@link MemoException} before any work is done.
 *
 * <p>If the function is declared to return a {@code CompletableFuture} or {@code CompletionStage},
 * the value that it completes with is kept, and each caller gets a future of its own.
 */
public interface Memo extends Serializable {
  /**
   * Names the function.
   *
   * @return the name in statistics, in messages and for clearing
   */
  String name();

  /**
   * Takes the statistics of all functions of this name.
   *
   * @return a snapshot
   */
  MemoStats stats();

  /**
   * Removes the results of all functions of this name, from every tier.
   *
   * @throws MemoException if the store is read-only or closed, or the removal fails
   */
  void clear();
}
