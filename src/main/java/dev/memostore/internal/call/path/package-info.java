/**
 * The steps of a call. Start at {@code CallExecution}, which takes them in order and holds what
 * each one found. {@code Admission} decides whether a result may be kept.
 */
@NullMarked
package dev.memostore.internal.call.path;

import org.jspecify.annotations.NullMarked;
