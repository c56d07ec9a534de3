/**
 * The path that every call takes. Start at {@code CallPath.call}. {@code Engine} puts a store's
 * parts together, and {@code Controls} explains, removes and counts results.
 */
@NullMarked
package dev.memostore.internal.call;

import org.jspecify.annotations.NullMarked;
