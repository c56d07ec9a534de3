/**
 * What every tier holds: an {@code Entry} with its {@code Key} and {@code Header}. {@code Seal}
 * encrypts one, and {@code FieldEncoder} writes the fields of stored records.
 */
@NullMarked
package dev.memostore.internal.entry;

import org.jspecify.annotations.NullMarked;
