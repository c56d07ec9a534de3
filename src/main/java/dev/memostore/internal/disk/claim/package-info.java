/** Who computes which key, among threads and processes. Start at {@code ClaimTable}. */
@NullMarked
package dev.memostore.internal.disk.claim;

import org.jspecify.annotations.NullMarked;
