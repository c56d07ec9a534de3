package dev.memostore.internal.dependency;

import java.io.IOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;

/** What a path is called in a key, and where it really is. */
public final class PathNames {
  private PathNames() {}

  /** The name as given, with "/" between its parts, whatever the system and its locale. */
  public static String of(Path path) {
    FileSystem system = path.getFileSystem();
    String name = path.toString().replace(system.getSeparator(), "/");
    if (!isDefault(path)) {
      // Only the URI tells one archive's /data.csv from another's.
      return "\0" + path.toUri().toASCIIString() + "\0" + name;
    }
    return isAscii(name) ? name : escaped(path);
  }

  public static boolean isDefault(Path path) {
    return path.getFileSystem().equals(FileSystems.getDefault());
  }

  /** The name of {@code path} below the directory {@code root}, by which it was found. */
  static String below(Path root, Path path) {
    int depth = root.toString().isEmpty() ? 0 : root.getNameCount();
    Path relative = path.subpath(depth, path.getNameCount());
    return isDefault(path)
        ? of(relative)
        : relative.toString().replace(path.getFileSystem().getSeparator(), "/");
  }

  /** Whether the path is one of the places or lies below one, under whatever name. */
  public static boolean isWithinAny(Path path, List<Path> places) {
    if (places.isEmpty()) {
      return false;
    }
    Path real = real(path);
    for (Path place : places) {
      if (real.startsWith(real(place))) {
        return true;
      }
    }
    return false;
  }

  /** The absolute path with links resolved, as far as it exists. */
  static Path real(Path path) {
    Path absolute = path.toAbsolutePath();
    for (Path existing = absolute; existing != null; existing = existing.getParent()) {
      try {
        Path real = existing.toRealPath();
        int depth = existing.getNameCount();
        return depth == absolute.getNameCount()
            ? real
            : real.resolve(absolute.subpath(depth, absolute.getNameCount())).normalize();
      } catch (IOException e) {
        // Not there yet: try its parent.
      }
    }
    return absolute.normalize();
  }

  private static boolean isAscii(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (name.charAt(i) > 0x7F) {
        return false;
      }
    }
    return true;
  }

  /**
   * Under an ASCII locale the JVM shows every other byte of a name as the same character. A URI
   * keeps the bytes. NUL, which no path holds, sets these names apart from those with a literal
   * "%".
   */
  private static String escaped(Path path) {
    List<String> parts = List.of(path.toUri().toASCIIString().split("/"));
    List<String> own = parts.subList(parts.size() - path.getNameCount(), parts.size());
    Path root = path.getRoot();
    return "\0" + (root == null ? "" : root.toString().replace('\\', '/')) + String.join("/", own);
  }

  /** The inverse of {@link #of}, for the default file system. */
  public static Path parse(String name) {
    if (!name.startsWith("\0")) {
      return Path.of(name);
    }
    String escaped = name.substring(1);
    boolean hasRoot = escaped.matches("/.*|[A-Za-z]:/.*");
    try {
      Path absolute = Path.of(new URI("file://" + (escaped.startsWith("/") ? "" : "/") + escaped));
      return hasRoot ? absolute : absolute.subpath(0, absolute.getNameCount());
    } catch (URISyntaxException | IllegalArgumentException e) {
      throw new InvalidPathException(escaped, "it is not an escaped path");
    }
  }
}
