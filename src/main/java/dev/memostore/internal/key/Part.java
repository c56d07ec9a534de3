package dev.memostore.internal.key;

/** Stands in a walk for an object of which only some of the content counts. */
interface Part {
  void write(Sink sink);
}
