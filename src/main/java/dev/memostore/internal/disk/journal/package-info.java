/**
 * The log of changes, and the state that it describes. Start at {@code Journal}, which keeps this
 * process's {@code JournalState} current.
 */
@NullMarked
package dev.memostore.internal.disk.journal;

import org.jspecify.annotations.NullMarked;
