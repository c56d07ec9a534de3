/** The shared tier on Redis. Knows bytes only. */
@NullMarked
package dev.memostore.internal.remote;

import org.jspecify.annotations.NullMarked;
