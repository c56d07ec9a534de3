package dev.memostore.internal.key;

/** How the instances of one class are written. */
interface Shape {
  void write(Object value, Sink sink);
}
