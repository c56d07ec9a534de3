/** Large payloads, each in a file of its own. Start at {@code BlobFile}. */
@NullMarked
package dev.memostore.internal.disk.blob;

import org.jspecify.annotations.NullMarked;
