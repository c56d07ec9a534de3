/**
 * Reads class files and jars, and tells whether they still hold the code that runs. Start at {@code
 * ClassFile}.
 */
@NullMarked
package dev.memostore.internal.code.classfile;

import org.jspecify.annotations.NullMarked;
