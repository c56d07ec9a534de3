/** The command line, which needs none of the classes whose results a store holds. */
@NullMarked
package dev.memostore.cli;

import org.jspecify.annotations.NullMarked;
