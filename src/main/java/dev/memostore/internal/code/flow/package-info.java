/**
 * Follows objects through reached code, to tell which fields count. Start at {@code ReceiverFields}
 * for the fields of {@code this}, and at {@code AliasAnalysis} for static ones.
 */
@NullMarked
package dev.memostore.internal.code.flow;

import org.jspecify.annotations.NullMarked;
