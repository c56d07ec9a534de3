/** The path that every call takes: tiers, compute-once, threshold, expiry and statistics. */
@NullMarked
package dev.memostore.internal.call;

import org.jspecify.annotations.NullMarked;
