package dev.memostore;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A value that is found or computed on first use, and then held. Unlike a memoized call it is keyed
 * only then: later changes to its state go unnoticed until {@link #reset}. Thread-safe. Only this
 * library implements it.
 *
 * @param <R> the type of the value
 */
public interface LazyValue<R extends @Nullable Object> extends Supplier<R> {
  /**
   * Returns the value. All callers get one instance, until it is reset, cleared or past its {@code
   * ttl}; closing the store leaves it. Concurrent first callers wait for one computation. An
   * exception arrives as from {@link Memo}, and the next call tries again.
   *
   * @return the value, which may be null
   */
  @Override
  R get();

  /** Forgets the value, here and in the store, so that the next {@link #get} computes it. */
  void reset();
}
