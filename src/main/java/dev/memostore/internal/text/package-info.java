/** What people type and read: {@code Durations}, {@code Sizes}, progress, and the {@code Log}. */
@NullMarked
package dev.memostore.internal.text;

import org.jspecify.annotations.NullMarked;
