package dev.memostore;

import java.time.Duration;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A memoized function without arguments. {@link Memo} states the contract of a call.
 *
 * @param <R> the type of the result
 */
public interface Memo0<R extends @Nullable Object> extends Memo, Supplier<R> {
  /**
   * Returns the kept result of this call, or computes it.
   *
   * @return the result
   */
  @Override
  R get();

  /**
   * Computes this call again and replaces its kept result. If it throws, the old result stays.
   *
   * @return the new result
   */
  R refresh();

  /**
   * Runs the function without reading or keeping a result. Its nested calls are still memoized.
   *
   * @return the result
   */
  R bypass();

  /**
   * Removes this call's result from every tier. A computation of it that is running is not stored.
   * Results that were computed from it stay.
   *
   * @return whether memory or disk held one
   * @throws MemoException if the store is read-only or closed, or the removal fails
   */
  boolean invalidate();

  /**
   * Tells, without computing, whether this call would hit in any tier.
   *
   * @return true if it would
   */
  boolean isStored();

  /**
   * Tells, without computing, whether this call would hit, and why not.
   *
   * @return the explanation
   */
  Explanation explain();

  /**
   * Makes a view that accepts only results younger than an age, and replaces older ones.
   *
   * @param age the greatest age, by the store's clock
   * @return the view; this function is unchanged
   */
  Memo0<R> maxAge(Duration age);

  /**
   * Makes a view that keeps only the results that pass a test. A hit is tested too, and computed
   * again if it fails. A future is tested once complete.
   *
   * @param condition a test of a result, which replaces any earlier test
   * @return the view; this function is unchanged
   */
  Memo0<R> keepIf(Predicate<? super R> condition);
}
