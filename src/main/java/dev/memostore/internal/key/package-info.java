/**
 * The key of a call. Start at {@code KeyMaker}; {@code KeyBuilder} writes the call, the other
 * functions in it, and then the static fields that their code reads.
 */
@NullMarked
package dev.memostore.internal.key;

import org.jspecify.annotations.NullMarked;
