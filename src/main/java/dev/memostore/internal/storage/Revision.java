package dev.memostore.internal.storage;

import dev.memostore.internal.entry.KeyContext;
import java.util.List;

/**
 * One code, version and set of settings that a function has had results under. Times are epoch
 * milliseconds.
 *
 * @param identity tells apart the functions that share a name, such as overloads
 * @param id what the headers of its entries carry: it stands for the identity, the version and the
 *     function's own code, and not for settings or the classes of the arguments
 * @param lastRunStart when the store that last used it was opened
 */
public record Revision(
    String identity,
    long id,
    KeyContext context,
    long firstUsed,
    long lastUsed,
    long lastRunStart) {
  /** Starts the identity of a lambda that has no name. */
  public static final String UNNAMED = "lambda ";

  public boolean isOfUnnamedLambda() {
    return identity.startsWith(UNNAMED);
  }

  /**
   * Whether a later run has used other code or another version in its place. Two lambdas of one
   * method share an identity, but as long as one run uses both, neither supersedes the other.
   */
  public boolean isSupersededAmong(List<Revision> all) {
    long lastUse = lastUsed;
    long lastRunOfOthers = Long.MIN_VALUE;
    for (Revision other : all) {
      if (other.id == id) {
        lastUse = Math.max(lastUse, other.lastUsed);
      } else if (other.identity.equals(identity)) {
        lastRunOfOthers = Math.max(lastRunOfOthers, other.lastRunStart);
      }
    }
    return lastRunOfOthers > lastUse;
  }
}
