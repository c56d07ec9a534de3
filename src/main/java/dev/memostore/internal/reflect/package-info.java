/** What keys, fingerprints and results all need to know of a class. */
@NullMarked
package dev.memostore.internal.reflect;

import org.jspecify.annotations.NullMarked;
