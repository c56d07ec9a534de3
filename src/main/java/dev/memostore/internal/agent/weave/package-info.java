/**
 * Puts hooks into the classes of the JDK and the program. Start at {@link
 * dev.memostore.internal.agent.weave.Weaver}.
 */
@NullMarked
package dev.memostore.internal.agent.weave;

import org.jspecify.annotations.NullMarked;
