package dev.memostore.internal.shared.redis;

import java.time.Duration;

/**
 * How long and how much the shared tier waits for.
 *
 * @param silence without a byte from the server, until it counts as down
 * @param exchange for one request and its answer in all, however steadily the bytes trickle
 * @param lease until a lease that is not renewed lapses
 * @param closing for pending uploads on close
 * @param pendingUploads beyond which results are not shared
 */
record RedisLimits(
    Duration silence, Duration exchange, Duration lease, Duration closing, int pendingUploads) {
  static final RedisLimits DEFAULT =
      new RedisLimits(
          Duration.ofSeconds(1),
          Duration.ofSeconds(5),
          Duration.ofSeconds(5),
          Duration.ofSeconds(30),
          10_000);
}
