package dev.memostore.internal.dependency;

import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The globs of {@code ignoreFiles}. */
public final class IgnoredFiles {
  public static final IgnoredFiles NONE = new IgnoredFiles(List.of());

  private final List<PathMatcher> matchers = new ArrayList<>();

  /** Throws {@link IllegalArgumentException} for a glob that is not valid. */
  public IgnoredFiles(List<String> globs) {
    for (String glob : globs) {
      // A folder whose content is all ignored is ignored itself, and is never opened.
      String itself = glob.replaceFirst("(?<=.)/(\\*\\*)?$", "");
      matchers.add(FileSystems.getDefault().getPathMatcher("glob:" + itself));
      if (itself.startsWith("**/")) {
        matchers.add(FileSystems.getDefault().getPathMatcher("glob:" + itself.substring(3)));
      }
    }
  }

  /**
   * Whether an entry of a folder is ignored: by its name, its path in the folder, or its whole
   * path.
   */
  boolean inFolder(Path folder, Path entry) {
    return !matchers.isEmpty()
        && !entry.equals(folder)
        && (matches(entry.getFileName())
            || matches(folder.relativize(entry))
            || matches(entry.normalize())
            || matches(entry.toAbsolutePath().normalize()));
  }

  /** Whether a file that code names is ignored, by itself or with a folder that it is in. */
  public boolean covers(Path file) {
    if (matchers.isEmpty()) {
      return false;
    }
    Path here = Path.of("").toAbsolutePath();
    // The folders that the whole job is in say nothing about one of its files.
    for (Path part = file.toAbsolutePath().normalize();
        part != null && !here.startsWith(part);
        part = part.getParent()) {
      if (matches(part.getFileName())
          || matches(part)
          || (part.startsWith(here) && matches(here.relativize(part)))) {
        return true;
      }
    }
    return false;
  }

  private boolean matches(@Nullable Path path) {
    for (PathMatcher matcher : matchers) {
      if (path != null && matcher.matches(path)) {
        return true;
      }
    }
    return false;
  }
}
