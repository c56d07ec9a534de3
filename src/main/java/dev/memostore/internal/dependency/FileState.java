package dev.memostore.internal.dependency;

import dev.memostore.internal.entry.Key;
import java.nio.file.Path;

/**
 * A path as it was given, and what it held. Two are equal if path and content are.
 *
 * @param digest stands for a file's content, a directory's tree, or "missing"
 * @param stamp changes with every write, even one that puts the same content back; 0 if unknown
 */
public record FileState(Path path, Key digest, long stamp) {
  /** The digest of a path where nothing is. */
  public static final Key MISSING = new Key(0, 0, 0);

  public FileState(Path path, Key digest) {
    this(path, digest, 0);
  }

  public boolean isMissing() {
    return digest.equals(MISSING);
  }

  /** Whether nothing has written to it between the two looks. */
  public boolean isUntouchedSince(FileState earlier) {
    return digest.equals(earlier.digest) && (earlier.stamp == 0 || stamp == earlier.stamp);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof FileState that && path.equals(that.path) && digest.equals(that.digest);
  }

  @Override
  public int hashCode() {
    return digest.hashCode();
  }
}
