package dev.memostore.internal.key;

/**
 * A function handle, or the handler of a wrapping proxy. In a key it counts as what is behind it.
 */
public interface Decorator {
  /** A {@code Subject} for a function handle; the wrapped object for a proxy's handler. */
  Object behind();
}
