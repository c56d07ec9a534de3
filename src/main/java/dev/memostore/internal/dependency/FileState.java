package dev.memostore.internal.dependency;

import dev.memostore.internal.entry.Key;
import java.nio.file.Path;

/**
 * A path as it was given, and what it held.
 *
 * @param digest stands for a file's content, a directory's tree, or "missing"
 */
public record FileState(Path path, Key digest) {}
