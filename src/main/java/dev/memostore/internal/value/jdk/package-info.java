/**
 * The stored formats of the JDK's types. Start at {@code ScalarFormat} and {@code
 * CollectionFormat}.
 */
@NullMarked
package dev.memostore.internal.value.jdk;

import org.jspecify.annotations.NullMarked;
