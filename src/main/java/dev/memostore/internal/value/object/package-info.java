/**
 * The stored formats of all other classes. Start at {@code FieldsFormat}; {@code HookedFormat} is
 * for classes that serialize themselves.
 */
@NullMarked
package dev.memostore.internal.value.object;

import org.jspecify.annotations.NullMarked;
