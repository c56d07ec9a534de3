/** What the call path and the command line keep on disk: results, their preludes, and notes. */
@NullMarked
package dev.memostore.internal.shelf;

import org.jspecify.annotations.NullMarked;
