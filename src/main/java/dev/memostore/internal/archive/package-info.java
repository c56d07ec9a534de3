/**
 * Export and import. Start at {@code Exporter} and {@code Importer}; {@code ArchiveEnvelope} and
 * {@code ArchiveFrame} have the format.
 */
@NullMarked
package dev.memostore.internal.archive;

import org.jspecify.annotations.NullMarked;
