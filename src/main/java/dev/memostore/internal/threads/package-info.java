/** Daemon threads, and the search for waits that cannot end. Start at {@code WaitGraph}. */
@NullMarked
package dev.memostore.internal.threads;

import org.jspecify.annotations.NullMarked;
