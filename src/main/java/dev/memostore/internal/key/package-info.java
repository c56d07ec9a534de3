/** Canonical bytes of state and arguments, their SHA-1, and the digests of files. */
@NullMarked
package dev.memostore.internal.key;

import org.jspecify.annotations.NullMarked;
