/**
 * What keys, fingerprints and results all ask of a class. Start at {@code Jdk} and {@code
 * Hierarchy}.
 */
@NullMarked
package dev.memostore.internal.reflect;

import org.jspecify.annotations.NullMarked;
