package dev.memostore.internal.key.walk;

import dev.memostore.internal.key.encoding.ValueSink;

/** Has the first say on each object that a walk meets. */
public interface WalkFilter {
  /** Writes the object's body, or returns false to leave that to the usual rules. */
  boolean write(Object value, ValueSink sink);
}
