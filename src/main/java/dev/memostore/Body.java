package dev.memostore;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * The shapes of code that can be memoized. Pass a lambda or a method reference; these types need
 * not be named. They are serializable only so that the store can learn which code a lambda is and
 * what it captured. What it captures need not be serializable.
 */
public final class Body {
  private Body() {}

  /**
   * An expression.
   *
   * @param <R> the type of the result
   * @param <E> what it throws
   */
  @FunctionalInterface
  public interface Call<R extends @Nullable Object, E extends Throwable> extends Serializable {
    /**
     * Does the work.
     *
     * @return the result
     * @throws E if it fails
     */
    R call() throws E;
  }

  /**
   * A job without a result.
   *
   * @param <E> what it throws
   */
  @FunctionalInterface
  public interface Run<E extends Throwable> extends Serializable {
    /**
     * Does the work.
     *
     * @throws E if it fails
     */
    void run() throws E;
  }

  /**
   * A function of one argument.
   *
   * @param <A> the type of the argument
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Function1<A extends @Nullable Object, R extends @Nullable Object>
      extends Serializable {
    /**
     * Does the work.
     *
     * @param a the argument
     * @return the result
     * @throws Exception if it fails
     */
    R apply(A a) throws Exception;
  }

  /**
   * A function of two arguments.
   *
   * @param <A> the type of the first argument
   * @param <B> the type of the second argument
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Function2<
          A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
      extends Serializable {
    /**
     * Does the work.
     *
     * @param a the first argument
     * @param b the second argument
     * @return the result
     * @throws Exception if it fails
     */
    R apply(A a, B b) throws Exception;
  }

  /**
   * A function of three arguments.
   *
   * @param <A> the type of the first argument
   * @param <B> the type of the second argument
   * @param <C> the type of the third argument
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Function3<
          A extends @Nullable Object,
          B extends @Nullable Object,
          C extends @Nullable Object,
          R extends @Nullable Object>
      extends Serializable {
    /**
     * Does the work.
     *
     * @param a the first argument
     * @param b the second argument
     * @param c the third argument
     * @return the result
     * @throws Exception if it fails
     */
    R apply(A a, B b, C c) throws Exception;
  }

  /**
   * A function of one argument that calls itself.
   *
   * @param <A> the type of the argument
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Recursive1<A extends @Nullable Object, R extends @Nullable Object>
      extends Serializable {
    /**
     * Does the work.
     *
     * @param self the memoized function, for the recursive calls
     * @param a the argument
     * @return the result
     * @throws Exception if it fails
     */
    R apply(Memo1<A, R> self, A a) throws Exception;
  }

  /**
   * A function of two arguments that calls itself.
   *
   * @param <A> the type of the first argument
   * @param <B> the type of the second argument
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Recursive2<
          A extends @Nullable Object, B extends @Nullable Object, R extends @Nullable Object>
      extends Serializable {
    /**
     * Does the work.
     *
     * @param self the memoized function, for the recursive calls
     * @param a the first argument
     * @param b the second argument
     * @return the result
     * @throws Exception if it fails
     */
    R apply(Memo2<A, B, R> self, A a, B b) throws Exception;
  }

  /**
   * A function of three arguments that calls itself.
   *
   * @param <A> the type of the first argument
   * @param <B> the type of the second argument
   * @param <C> the type of the third argument
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Recursive3<
          A extends @Nullable Object,
          B extends @Nullable Object,
          C extends @Nullable Object,
          R extends @Nullable Object>
      extends Serializable {
    /**
     * Does the work.
     *
     * @param self the memoized function, for the recursive calls
     * @param a the first argument
     * @param b the second argument
     * @param c the third argument
     * @return the result
     * @throws Exception if it fails
     */
    R apply(Memo3<A, B, C, R> self, A a, B b, C c) throws Exception;
  }

  /**
   * One step of a loop.
   *
   * @param <S> the type of the state
   * @param <E> what it throws
   */
  @FunctionalInterface
  public interface Step<S extends @Nullable Object, E extends Throwable> extends Serializable {
    /**
     * Does the work.
     *
     * @param state the state so far, which it may change
     * @param index how many steps came before
     * @return the next state
     * @throws E if it fails
     */
    S apply(S state, int index) throws E;
  }
}
