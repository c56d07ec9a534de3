package dev.memostore.internal.entry;

import java.io.IOException;

/** Sealed bytes were read, but are not what the holder of the secret wrote for this place. */
public final class BrokenSealException extends IOException {
  private static final long serialVersionUID = 1L;

  BrokenSealException() {
    super("the sealed data is damaged, forged, or was sealed with another secret");
  }
}
