package dev.memostore.internal.dependency;

import dev.memostore.internal.entry.Key;
import org.jspecify.annotations.Nullable;

/** Where digests are remembered beyond this JVM. Neither method throws. */
public interface DigestNotes {
  byte @Nullable [] get(Key key);

  void put(Key key, byte[] value);
}
