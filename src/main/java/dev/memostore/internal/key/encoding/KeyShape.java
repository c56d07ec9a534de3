package dev.memostore.internal.key.encoding;

/** How the instances of one class are written. */
public interface KeyShape {
  void write(Object value, ValueSink sink);
}
