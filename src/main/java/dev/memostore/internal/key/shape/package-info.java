/**
 * How each class is keyed. Start at {@code KeyShapes}, which chooses; most classes get an {@code
 * ObjectShape}.
 */
@NullMarked
package dev.memostore.internal.key.shape;

import org.jspecify.annotations.NullMarked;
