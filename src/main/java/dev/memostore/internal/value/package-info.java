/**
 * Results to bytes and back. Start at {@code ValueCodec}. {@code Immutables} tells which results
 * may be shared without a copy.
 */
@NullMarked
package dev.memostore.internal.value;

import org.jspecify.annotations.NullMarked;
