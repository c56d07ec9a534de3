/** Entries to one file and back, for machines that share no server. */
@NullMarked
package dev.memostore.internal.archive;

import org.jspecify.annotations.NullMarked;
