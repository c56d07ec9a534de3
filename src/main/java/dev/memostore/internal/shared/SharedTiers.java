package dev.memostore.internal.shared;

import dev.memostore.MemoException;
import dev.memostore.internal.shared.redis.RedisTier;
import java.net.URI;
import java.time.Clock;
import java.util.function.Consumer;

/** Chooses the kind of shared tier. */
public final class SharedTiers {
  private SharedTiers() {}

  /**
   * Starts to connect, and returns without waiting for the server.
   *
   * @param faults gets a sentence when trouble begins; on any thread, possibly before this returns
   * @throws MemoException for a bad URI or secret, or if the server's client library is missing
   */
  public static SharedTier connect(
      URI uri, String secret, boolean pullOnly, Clock clock, Consumer<String> faults) {
    return RedisTier.connect(uri, secret, pullOnly, clock, faults);
  }
}
