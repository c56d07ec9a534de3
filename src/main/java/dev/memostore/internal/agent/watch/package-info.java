/**
 * What the agent does when a hook is called. Start at {@link
 * dev.memostore.internal.agent.watch.HookDispatcher}.
 */
@NullMarked
package dev.memostore.internal.agent.watch;

import org.jspecify.annotations.NullMarked;
