package dev.memostore.internal.key.encoding;

/** Stands in a walk for an object of which only some of the content counts. */
public interface PartialValue {
  void write(ValueSink sink);
}
