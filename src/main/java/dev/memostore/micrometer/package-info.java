/** Publishes a store's statistics. Needs {@code io.micrometer:micrometer-core}. */
@NullMarked
package dev.memostore.micrometer;

import org.jspecify.annotations.NullMarked;
