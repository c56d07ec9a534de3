/** The fingerprint of the bytecode that a function can reach. */
@NullMarked
package dev.memostore.internal.code;

import org.jspecify.annotations.NullMarked;
