/**
 * The shared tier on Redis. Start at {@code RedisTier}; {@code RedisKeys} has the layout on the
 * server.
 */
@NullMarked
package dev.memostore.internal.shared.redis;

import org.jspecify.annotations.NullMarked;
