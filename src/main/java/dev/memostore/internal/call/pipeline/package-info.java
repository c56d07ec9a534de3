/**
 * Calls that do not run in one piece. Start at {@code Loop}, which saves its state as it goes, and
 * at {@code StreamCall}, whose result is computed or read while it is consumed.
 */
@NullMarked
package dev.memostore.internal.call.pipeline;

import org.jspecify.annotations.NullMarked;
