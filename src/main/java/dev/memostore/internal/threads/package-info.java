/** Background threads, and waits for a key that another thread, process or machine computes. */
@NullMarked
package dev.memostore.internal.threads;

import org.jspecify.annotations.NullMarked;
