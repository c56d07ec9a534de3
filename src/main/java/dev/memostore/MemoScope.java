package dev.memostore;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A running computation, to hand to the worker threads that do part of it. What they read through
 * it, and what the memoized calls that they make in it depend on, counts for its result. It is
 * thread-safe, and has no effect once the computation has ended. Only this library implements it.
 */
public interface MemoScope {
  /**
   * Records a file or directory that the computation is about to read.
   *
   * @param path what is read; it need not exist
   */
  void dependsOn(Path path);

  /**
   * Does work on the calling thread as part of the computation.
   *
   * @param <R> the type of the result
   * @param <E> what the work throws
   * @param work code that may make memoized calls and call {@code MemoStore.dependsOn}
   * @return what the work returns
   * @throws E the work's own exception
   */
  <R extends @Nullable Object, E extends Throwable> R call(Body.Call<R, E> work) throws E;

  /**
   * Does work without a result on the calling thread as part of the computation.
   *
   * @param <E> what the work throws
   * @param work code that may make memoized calls and call {@code MemoStore.dependsOn}
   * @throws E the work's own exception
   */
  <E extends Throwable> void run(Body.Run<E> work) throws E;
}
