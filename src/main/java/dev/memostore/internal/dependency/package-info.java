/**
 * What a result depends on outside the JVM's heap: files and their digests. Start at {@code
 * FileDigests}.
 */
@NullMarked
package dev.memostore.internal.dependency;

import org.jspecify.annotations.NullMarked;
