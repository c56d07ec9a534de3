/**
 * What a result depends on outside the JVM's heap. Start at {@code DependencyRecord}, which a
 * {@code DependencyRecorder} gathers and a {@code DependencyProbe} checks. {@code FileDigests}
 * serves keys too.
 */
@NullMarked
package dev.memostore.internal.dependency;

import org.jspecify.annotations.NullMarked;
