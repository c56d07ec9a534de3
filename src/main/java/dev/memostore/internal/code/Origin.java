package dev.memostore.internal.code;

import dev.memostore.internal.reflect.ClassBytes;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.security.ProtectionDomain;
import java.util.Map;
import java.util.WeakHashMap;
import org.jspecify.annotations.Nullable;

/** Where classes were loaded from: a directory, a jar, or somewhere only their loader can read. */
final class Origin {
  private static final Map<ProtectionDomain, Origin> KNOWN = new WeakHashMap<>();

  /** The directory or the jar. */
  final @Nullable Path path;

  final @Nullable Jar jar;

  private boolean jarIsOriginal;

  private Origin(@Nullable Path path, @Nullable Jar jar) {
    this.path = path;
    this.jar = jar;
  }

  static Origin of(Class<?> type) {
    Origin origin = KNOWN.get(type.getProtectionDomain());
    if (origin == null) {
      origin = at(Classes.location(type));
      KNOWN.put(type.getProtectionDomain(), origin);
    }
    return origin;
  }

  private static Origin at(@Nullable URL location) {
    Path path = location != null && location.getProtocol().equals("file") ? fileOf(location) : null;
    if (path != null && Files.isDirectory(path)) {
      return new Origin(path, null);
    }
    try {
      // A program run from source has its source file as its location.
      boolean isJar = path != null && !path.toString().endsWith(".java");
      return path != null && isJar ? new Origin(path, new Jar(path)) : new Origin(null, null);
    } catch (IOException notAJar) {
      return new Origin(null, null);
    }
  }

  /** The class file of {@code type} as it is now; null if there is none. */
  byte @Nullable [] bytecode(Class<?> type) throws IOException {
    return path != null ? read(ClassBytes.fileName(type)) : ClassBytes.of(type);
  }

  /** The class file of {@code type}, if this is a directory. */
  @Nullable Path looseFile(Class<?> type) {
    return path == null || jar != null ? null : path.resolve(ClassBytes.fileName(type));
  }

  /** A file of this directory or jar; null if there is none. */
  byte @Nullable [] read(String name) throws IOException {
    if (jar != null) {
      return jar.read(name);
    }
    if (path == null || !Files.isRegularFile(path.resolve(name))) {
      return null;
    }
    try (InputStream in = new FileInputStream(path.resolve(name).toFile())) {
      return in.readAllBytes();
    }
  }

  /** Checks that the class file, which was just read, is what {@code type} was defined from. */
  void requireUnchanged(Class<?> type) throws IOException, Untrackable {
    URL url = path == null ? type.getResource("/" + ClassBytes.fileName(type)) : null;
    if (url != null) {
      requireUnchanged(url, type.getClassLoader());
    } else {
      requireUnchanged(ClassBytes.fileName(type), type.getClassLoader());
    }
  }

  void requireUnchanged(String name, @Nullable ClassLoader loader) throws IOException, Untrackable {
    if (path == null) {
      throw new NoSuchFileException(name);
    }
    if (jar == null) {
      requireUnchanged(path.resolve(name), loader);
      if (Rebuilds.movedIn(path, loader)) {
        throw Untrackable.rebuilt(path);
      }
    } else if (!jarIsOriginal) {
      // Once is enough: like the loader, this keeps reading the file that it opened.
      requireUnchanged(path, loader);
      jarIsOriginal = true;
    }
  }

  private static void requireUnchanged(Path file, @Nullable ClassLoader loader)
      throws IOException, Untrackable {
    if (Rebuilds.changed(file, loader)) {
      throw Untrackable.rebuilt(file);
    }
  }

  static void requireUnchanged(URL url, @Nullable ClassLoader loader)
      throws IOException, Untrackable {
    Path file = fileOf(url);
    if (file != null) {
      requireUnchanged(file, loader);
    } else if (!url.getProtocol().equals("jrt")
        && !url.getProtocol().startsWith("sourcelauncher")) {
      throw Untrackable.unreadable(url.toString(), "nothing tells whether it has changed");
    }
  }

  /** The local file that holds what {@code url} names: for nested jars, the outermost. */
  static @Nullable Path fileOf(URL url) {
    String text = url.toString();
    if (text.startsWith("jar:")) {
      boolean nested = text.startsWith("jar:nested:"); // Spring Boot: jar:nested:/app.jar/!lib!/
      int end = text.indexOf(nested ? "/!" : "!/");
      text = text.substring("jar:".length(), end < 0 ? text.length() : end);
      text = nested ? "file:" + text.substring("nested:".length()) : text;
    }
    if (!text.startsWith("file:")) {
      return null;
    }
    try {
      try {
        return Path.of(new URI(text));
      } catch (URISyntaxException notEscaped) {
        return Path.of(new URI("file", null, text.substring("file:".length()), null));
      }
    } catch (URISyntaxException | IllegalArgumentException notLocal) {
      return null;
    }
  }
}
