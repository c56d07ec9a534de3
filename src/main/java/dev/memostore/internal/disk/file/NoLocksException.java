package dev.memostore.internal.disk.file;

import java.io.IOException;
import java.nio.file.Path;

/**
 * The file system refuses locks. The message names cause and fix, and is quoted before a full stop.
 */
public final class NoLocksException extends IOException {
  private static final long serialVersionUID = 1L;

  public NoLocksException(Path file, IOException cause) {
    super(
        "Cannot lock %s (%s). Without locks, stored results are served, but none is added or removed. Keep the store on a local disk, or mount this one with locks"
            .formatted(file, cause.getMessage()),
        cause);
  }
}
