/**
 * The vocabulary of stored formats. Start at {@code ValueFormat}, which writes the objects of one
 * class to a {@code ValueWriter}.
 */
@NullMarked
package dev.memostore.internal.value.format;

import org.jspecify.annotations.NullMarked;
