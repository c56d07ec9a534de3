package dev.memostore.internal.entry;

import java.io.IOException;

/** Bytes on disk are not what the store wrote. */
public final class DamageException extends IOException {
  private static final long serialVersionUID = 1L;

  public DamageException(String message) {
    super(message);
  }
}
