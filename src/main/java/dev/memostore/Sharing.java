package dev.memostore;

/**
 * What the callers of one function get from the memory tier. Under any kind but {@link #COPY}, a
 * change to a result is seen by later callers in this JVM; the disk keeps it as it was computed.
 */
public enum Sharing {
  /** Each caller gets its own copy, unless the result is deeply immutable. The default. */
  COPY,
  /** Callers get one instance, until it is evicted, cleared or expires. */
  STRONG,
  /** Like {@link #STRONG}, but the garbage collector may take the instance when memory is short. */
  SOFT,
  /** Like {@link #STRONG}, but only while something else refers to the instance. */
  WEAK
}
