/**
 * Results that machines share, as bytes. Start at {@code SharedTier}, which each kind of server
 * implements; {@code SharedTiers} chooses one by its URI.
 */
@NullMarked
package dev.memostore.internal.shared;

import org.jspecify.annotations.NullMarked;
