/** Turns lambdas, interfaces and classes into calls. */
@NullMarked
package dev.memostore.internal.decorate;

import org.jspecify.annotations.NullMarked;
