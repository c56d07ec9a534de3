package dev.memostore;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The controls of one {@link Memoize} method of one decorated object, from {@code
 * MemoStore.method}. {@link Memo} states the contract of a call. Only this library implements it.
 *
 * <p>Arguments are passed as to {@code Method.invoke}: one for each parameter, so an array for
 * variable arity. Ones that do not fit the method are a {@link MemoException}.
 */
public interface MemoMethod extends Memo {
  /**
   * Returns the kept result of this call, or computes it.
   *
   * @param args the method's arguments
   * @return the result
   */
  @Nullable Object apply(@Nullable Object... args);

  /**
   * Computes this call again and replaces its kept result. If it throws, the old result stays.
   *
   * @param args the method's arguments
   * @return the new result
   */
  @Nullable Object refresh(@Nullable Object... args);

  /**
   * Runs the function without reading or keeping a result. Its nested calls are still memoized.
   *
   * @param args the method's arguments
   * @return the result
   */
  @Nullable Object bypass(@Nullable Object... args);

  /**
   * Removes this call's result from every tier. A computation of it that is running is not stored.
   * Results that were computed from it stay.
   *
   * @param args the method's arguments
   * @return whether memory or disk held one
   * @throws MemoException if the store is read-only or closed, or the removal fails
   */
  boolean invalidate(@Nullable Object... args);

  /**
   * Tells, without computing, whether this call would hit in any tier.
   *
   * @param args the method's arguments
   * @return true if it would
   */
  boolean isStored(@Nullable Object... args);

  /**
   * Tells, without computing, whether this call would hit, and why not.
   *
   * @param args the method's arguments
   * @return the explanation
   */
  Explanation explain(@Nullable Object... args);

  /**
   * Makes a view that accepts only results younger than an age, and replaces older ones.
   *
   * @param age the greatest age, by the store's clock
   * @return the view; this function is unchanged
   */
  MemoMethod maxAge(Duration age);
}
