/**
 * Writes and reads a whole graph of objects. Start at {@code ValueTags}, which has the format, and
 * {@code GraphWriter}. {@code BuiltInTypes} chooses each class's format.
 */
@NullMarked
package dev.memostore.internal.value.graph;

import org.jspecify.annotations.NullMarked;
