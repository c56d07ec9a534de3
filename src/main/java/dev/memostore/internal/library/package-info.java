/**
 * What other people's libraries do not say about their classes, known by name so that none is
 * needed. Start at {@code Library}. Each has one file, and a line in {@code Libraries}.
 */
@NullMarked
package dev.memostore.internal.library;

import org.jspecify.annotations.NullMarked;
