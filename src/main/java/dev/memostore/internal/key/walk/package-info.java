/**
 * Goes through the objects of a value. Start at {@code TreeWalk}; a deep or cyclic value goes to
 * {@code GraphWalk}. {@code KeyScope} collects the code and files that they meet.
 */
@NullMarked
package dev.memostore.internal.key.walk;

import org.jspecify.annotations.NullMarked;
