package dev.memostore.internal.value.format;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** How the objects of one class are written and read. Shared between threads. */
public interface ValueFormat {
  void write(ValueWriter writer, Object value) throws IOException, ReflectiveOperationException;

  /** Passes the objects in its fields to {@link ValueWriter#expect}, if they are cheap to find. */
  default void expectParts(ValueWriter writer, Object value) {}

  /** May return a {@link ForwardReference}. */
  @Nullable Object read(ValueReader reader) throws IOException, ReflectiveOperationException;

  /** This format's number among the {@code ValueTags}, or 0 if its class is stored by name. */
  default int tag() {
    return 0;
  }

  /** True if it writes no other object, and so cannot be part of a cycle. */
  default boolean isLeaf() {
    return false;
  }
}
