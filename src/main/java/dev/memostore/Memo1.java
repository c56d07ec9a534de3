package dev.memostore;

import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A memoized function of one argument. {@link Memo} states the contract of a call.
 *
 * @param <A> the type of the argument
 * @param <R> the type of the result
 */
public interface Memo1<A extends @Nullable Object, R extends @Nullable Object>
    extends Memo, Function<A, R> {
  /**
   * Returns the kept result of this call, or computes it.
   *
   * @param a the argument
   * @return the result
   */
  @Override
  R apply(A a);

  /**
   * Computes this call again and replaces its kept result. If it throws, the old result stays.
   *
   * @param a the argument
   * @return the new result
   */
  R refresh(A a);

  /**
   * Runs the function without reading or keeping a result. Its nested calls are still memoized.
   *
   * @param a the argument
   * @return the result
   */
  R bypass(A a);

  /**
   * Removes this call's result from every tier. A computation of it that is running is not stored.
   * Results that were computed from it stay.
   *
   * @param a the argument
   * @return whether memory or disk held one
   * @throws MemoException if the store is read-only or closed, or the removal fails
   */
  boolean invalidate(A a);

  /**
   * Tells, without computing, whether this call would hit in any tier.
   *
   * @param a the argument
   * @return true if it would
   */
  boolean isStored(A a);

  /**
   * Tells, without computing, whether this call would hit, and why not.
   *
   * @param a the argument
   * @return the explanation
   */
  Explanation explain(A a);

  /**
   * Makes a view that accepts only results younger than an age, and replaces older ones.
   *
   * @param age the greatest age, by the store's clock
   * @return the view; this function is unchanged
   */
  Memo1<A, R> maxAge(Duration age);

  /**
   * Makes a view that memoizes only the calls that pass a test, and bypasses the rest.
   *
   * @param condition a test of the arguments, which replaces any earlier one
   * @return the view; this function is unchanged
   */
  Memo1<A, R> when(Predicate<? super A> condition);

  /**
   * Makes a view that keeps only the results that pass a test. A hit is tested too, and computed
   * again if it fails. A future is tested once complete.
   *
   * @param condition a test of a result, which replaces any earlier test
   * @return the view; this function is unchanged
   */
  Memo1<A, R> keepIf(Predicate<? super R> condition);

  /**
   * Applies the function to every input, on as many threads as there are processors.
   *
   * @param inputs the arguments
   * @return the results, as from {@link #applyAll(Collection, int, Consumer)}
   */
  List<R> applyAll(Collection<? extends A> inputs);

  /**
   * Applies the function to every input, without telling of progress.
   *
   * @param inputs the arguments
   * @param parallelism the most computations at a time, at least 1
   * @return the results, as from {@link #applyAll(Collection, int, Consumer)}
   */
  List<R> applyAll(Collection<? extends A> inputs, int parallelism);

  /**
   * Applies the function to every input, in parallel. Equal inputs are computed once. Each result
   * is stored as it is ready, so a batch that failed or was killed resumes where it stopped.
   *
   * <p>After a failure no further input is started; the running ones finish, and the first failure
   * is thrown, with a suppressed exception that gives the index of its input. An interrupt does the
   * same with a {@code CancellationException}, is passed on to the running computations, and keeps
   * its flag. For a function that returns futures, an input is done when its future is.
   *
   * @param inputs the arguments
   * @param parallelism the most computations at a time, at least 1
   * @param progress told at the start and after each input, by one thread at a time; see {@code
   *     ProgressBar}. An exception from it is logged and otherwise ignored.
   * @return the results in the order of the inputs, unmodifiable
   */
  List<R> applyAll(
      Collection<? extends A> inputs, int parallelism, Consumer<? super Progress> progress);
}
