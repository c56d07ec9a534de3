package dev.memostore;

import java.time.Duration;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A memoized function of three arguments. {@link Memo} states the contract of a call.
 *
 * @param <A> the type of the first argument
 * @param <B> the type of the second argument
 * @param <C> the type of the third argument
 * @param <R> the type of the result
 */
public interface Memo3<
        A extends @Nullable Object,
        B extends @Nullable Object,
        C extends @Nullable Object,
        R extends @Nullable Object>
    extends Memo {
  /**
   * Returns the kept result of this call, or computes it.
   *
   * @param a the first argument
   * @param b the second argument
   * @param c the third argument
   * @return the result
   */
  R apply(A a, B b, C c);

  /**
   * Computes this call again and replaces its kept result. If it throws, the old result stays.
   *
   * @param a the first argument
   * @param b the second argument
   * @param c the third argument
   * @return the new result
   */
  R refresh(A a, B b, C c);

  /**
   * Runs the function without reading or keeping a result. Its nested calls are still memoized.
   *
   * @param a the first argument
   * @param b the second argument
   * @param c the third argument
   * @return the result
   */
  R bypass(A a, B b, C c);

  /**
   * Removes this call's result from every tier. A computation of it that is running is not stored.
   * Results that were computed from it stay.
   *
   * @param a the first argument
   * @param b the second argument
   * @param c the third argument
   * @return whether memory or disk held one
   * @throws MemoException if the store is read-only or closed, or the removal fails
   */
  boolean invalidate(A a, B b, C c);

  /**
   * Tells, without computing, whether this call would hit in any tier.
   *
   * @param a the first argument
   * @param b the second argument
   * @param c the third argument
   * @return true if it would
   */
  boolean isStored(A a, B b, C c);

  /**
   * Tells, without computing, whether this call would hit, and why not.
   *
   * @param a the first argument
   * @param b the second argument
   * @param c the third argument
   * @return the explanation
   */
  Explanation explain(A a, B b, C c);

  /**
   * Makes a view that accepts only results younger than an age, and replaces older ones.
   *
   * @param age the greatest age, by the store's clock
   * @return the view; this function is unchanged
   */
  Memo3<A, B, C, R> maxAge(Duration age);

  /**
   * Makes a view that memoizes only the calls that pass a test, and bypasses the rest.
   *
   * @param condition a test of the arguments, which replaces any earlier one
   * @return the view; this function is unchanged
   */
  Memo3<A, B, C, R> when(Condition<? super A, ? super B, ? super C> condition);

  /**
   * Makes a view that keeps only the results that pass a test. A hit is tested too, and computed
   * again if it fails. A future is tested once complete.
   *
   * @param condition a test of a result, which replaces any earlier test
   * @return the view; this function is unchanged
   */
  Memo3<A, B, C, R> keepIf(Predicate<? super R> condition);

  /**
   * A test of three arguments.
   *
   * @param <A> the type of the first argument
   * @param <B> the type of the second argument
   * @param <C> the type of the third argument
   */
  @FunctionalInterface
  interface Condition<
      A extends @Nullable Object, B extends @Nullable Object, C extends @Nullable Object> {
    /**
     * Tests the arguments.
     *
     * @param a the first argument
     * @param b the second argument
     * @param c the third argument
     * @return whether they pass
     */
    boolean test(A a, B b, C c);
  }
}
