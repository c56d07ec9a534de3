/**
 * The bytes of keys, and the vocabulary for writing them. Start at {@code KeyTag}, which has the
 * format; a {@code KeyShape} writes one object to a {@code ValueSink}.
 */
@NullMarked
package dev.memostore.internal.key.encoding;

import org.jspecify.annotations.NullMarked;
