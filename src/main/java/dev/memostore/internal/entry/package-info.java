/** What a stored result is made of, wherever it is kept. */
@NullMarked
package dev.memostore.internal.entry;

import org.jspecify.annotations.NullMarked;
