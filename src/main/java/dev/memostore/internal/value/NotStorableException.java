package dev.memostore.internal.value;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A result that would not come back as it is. The message names field path, type and fix. */
public final class NotStorableException extends IOException {
  private static final long serialVersionUID = 1;

  public NotStorableException(String message) {
    super(message);
  }

  public NotStorableException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
