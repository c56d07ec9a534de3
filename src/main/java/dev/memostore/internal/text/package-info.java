/** Durations, sizes, progress and the log, as people type and read them. */
@NullMarked
package dev.memostore.internal.text;

import org.jspecify.annotations.NullMarked;
