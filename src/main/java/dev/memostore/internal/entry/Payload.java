package dev.memostore.internal.entry;

import java.io.IOException;
import java.io.OutputStream;

/** Produces an entry's bytes, however many they are. */
@FunctionalInterface
public interface Payload {
  /** Writes the bytes and leaves {@code out} open. */
  void writeTo(OutputStream out) throws IOException;
}
