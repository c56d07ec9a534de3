package dev.memostore.internal.call.pipeline;

import java.util.Spliterators;
import org.jspecify.annotations.Nullable;

/** What a memoized stream draws from. One thread at a time uses it. */
abstract class Elements extends Spliterators.AbstractSpliterator<@Nullable Object> {
  private boolean isClosed;

  Elements() {
    super(Long.MAX_VALUE, ORDERED);
  }

  /** Gives up files and the computation. May be called more than once. */
  abstract void release();

  final void close() {
    isClosed = true;
    release();
  }

  /** An iterator outlives its stream, and must not take the closing for the end. */
  final void checkOpen() {
    if (isClosed) {
      throw new IllegalStateException("The stream is closed. Consume it before closing it.");
    }
  }
}
