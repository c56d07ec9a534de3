/**
 * The fingerprint of the bytecode that a function can reach. Start at {@code Code} and {@code
 * ReachableCode}; {@code Fingerprint} runs the analyses in order.
 */
@NullMarked
package dev.memostore.internal.code;

import org.jspecify.annotations.NullMarked;
