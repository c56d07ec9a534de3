/**
 * The Java agent, and the library's link to it. Start at {@link
 * dev.memostore.internal.agent.Agent}: {@code weave} puts hooks into classes, and {@code watch}
 * answers them.
 *
 * <p>The agent's jar holds a relocated copy of this package, so the two sides share only the JDK's
 * types. The agent's side links no lambda: that is slow at start, and is itself hooked.
 */
@NullMarked
package dev.memostore.internal.agent;

import org.jspecify.annotations.NullMarked;
