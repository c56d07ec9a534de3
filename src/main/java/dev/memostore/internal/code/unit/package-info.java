/**
 * Hashes one method, statement or declaration, and lists what it refers to. Start at {@code
 * CodeUnit} and {@code MethodHasher}.
 */
@NullMarked
package dev.memostore.internal.code.unit;

import org.jspecify.annotations.NullMarked;
