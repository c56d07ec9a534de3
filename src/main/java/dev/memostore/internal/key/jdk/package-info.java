/**
 * How the JDK's types are keyed. Start at {@code JdkShape}, which chooses among values, collections
 * and the serial form.
 */
@NullMarked
package dev.memostore.internal.key.jdk;

import org.jspecify.annotations.NullMarked;
