/**
 * Finds the methods, jars and resources that a function can reach. Start at {@code
 * ReachabilityWalk}; {@code WalkDigester} turns what it found into hashes.
 */
@NullMarked
package dev.memostore.internal.code.reach;

import org.jspecify.annotations.NullMarked;
