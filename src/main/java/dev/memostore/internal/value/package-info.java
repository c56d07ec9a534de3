/** Results to bytes and back, with Kryo. */
@NullMarked
package dev.memostore.internal.value;

import org.jspecify.annotations.NullMarked;
