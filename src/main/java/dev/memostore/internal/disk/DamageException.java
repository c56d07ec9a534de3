package dev.memostore.internal.disk;

import java.io.IOException;

/** Bytes on disk are not what the store wrote. */
final class DamageException extends IOException {
  private static final long serialVersionUID = 1L;

  DamageException(String message) {
    super(message);
  }
}
