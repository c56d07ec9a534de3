package dev.memostore.internal.entry;

/**
 * What is known of a stored result without opening its payload.
 *
 * @param function the function's name, as people see it and clear it
 * @param revision which code and version of the function computed the result
 * @param createdAt epoch milliseconds, by the store's clock
 * @param expiresAt epoch milliseconds, or {@link #NEVER}
 */
public record Header(
    Key key, String function, long revision, long createdAt, long computeNanos, long expiresAt) {
  public static final long NEVER = Long.MAX_VALUE;
}
