package dev.memostore;

import java.time.Duration;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A memoized function of two arguments. {@link Memo} states the contract of a call.
 *
 * @param <A> the type of the first argument
 * @param <B> the type of the second argument
 * @param <R> the type of the result
 */
public interface Memo2<
        A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
    extends Memo, BiFunction<A, B, R> {
  /**
   * Returns the kept result of this call, or computes it.
   *
   * @param a the first argument
   * @param b the second argument
   * @return the result
   */
  @Override
  R apply(A a, B b);

  /**
   * Computes this call again and replaces its kept result. If it throws, the old result stays.
   *
   * @param a the first argument
   * @param b the second argument
   * @return the new result
   */
  R refresh(A a, B b);

  /**
   * Runs the function without reading or keeping a result. Its nested calls are still memoized.
   *
   * @param a the first argument
   * @param b the second argument
   * @return the result
   */
  R bypass(A a, B b);

  /**
   * Removes this call's result from every tier. A computation of it that is running is not stored.
   * Results that were computed from it stay.
   *
   * @param a the first argument
   * @param b the second argument
   * @return whether memory or disk held one
   * @throws MemoException if the store is read-only or closed, or the removal fails
   */
  boolean invalidate(A a, B b);

  /**
   * Tells, without computing, whether this call would hit in any tier.
   *
   * @param a the first argument
   * @param b the second argument
   * @return true if it would
   */
  boolean isStored(A a, B b);

  /**
   * Tells, without computing, whether this call would hit, and why not.
   *
   * @param a the first argument
   * @param b the second argument
   * @return the explanation
   */
  Explanation explain(A a, B b);

  /**
   * Makes a view that accepts only results younger than an age, and replaces older ones.
   *
   * @param age the greatest age, by the store's clock
   * @return the view; this function is unchanged
   */
  Memo2<A, B, R> maxAge(Duration age);

  /**
   * Makes a view that memoizes only the calls that pass a test, and bypasses the rest.
   *
   * @param condition a test of the arguments, which replaces any earlier one
   * @return the view; this function is unchanged
   */
  Memo2<A, B, R> when(BiPredicate<? super A, ? super B> condition);

  /**
   * Makes a view that keeps only the results that pass a test. A hit is tested too, and computed
   * again if it fails. A future is tested once complete.
   *
   * @param condition a test of a result, which replaces any earlier test
   * @return the view; this function is unchanged
   */
  Memo2<A, B, R> keepIf(Predicate<? super R> condition);
}
