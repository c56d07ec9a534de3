package dev.memostore.internal.code.effect;

import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.ResourceBundle;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads strings as the names of files. */
final class FileNames {
  private static final Pattern HAS_EXTENSION =
      Pattern.compile("[^\\n<>|\"]{0,1024}[^\\s./]\\.[A-Za-z][A-Za-z0-9]{0,7}");

  private static final int MOST_IN_GUESSED_FOLDER = 1_000;

  private FileNames() {}

  static boolean looksLikeOne(String text) {
    return HAS_EXTENSION.matcher(text).matches() && !text.contains("://");
  }

  /** Null if no file can have that name. */
  static @Nullable Path pathOf(Object value) {
    try {
      return value instanceof Path path ? path : Path.of(Values.textOf(value));
    } catch (InvalidPathException e) {
      return null;
    }
  }

  /** The path behind a URL or URI. Unknown for one that is not local. */
  static Object ofAddress(Object value) {
    if (value instanceof Path || value instanceof File || value == Values.Marker.EXCLUDED) {
      return value;
    }
    String text = Values.textOf(value).replaceFirst("^jar:(.*)!/.*", "$1");
    if (!text.startsWith("file:")) {
      return Values.Marker.UNKNOWN;
    }
    try {
      return Path.of(new URI(text));
    } catch (URISyntaxException | IllegalArgumentException notEscapedOrRelative) {
      return Objects.requireNonNullElse(
          pathOf(text.replaceFirst("^file:(//)?", "")), Values.Marker.UNKNOWN);
    }
  }

  /** The resources that may hold a bundle's texts for a locale. */
  static Set<Object> ofBundle(String base, Locale locale) {
    ResourceBundle.Control rules =
        ResourceBundle.Control.getControl(ResourceBundle.Control.FORMAT_PROPERTIES);
    Set<Object> names = new LinkedHashSet<>();
    for (Locale candidate : rules.getCandidateLocales(base, locale)) {
      names.add(rules.toResourceName(rules.toBundleName(base, candidate), "properties"));
    }
    return names;
  }

  /** Null unless the resource is a folder. */
  static @Nullable URL resourceFolder(String name, @Nullable ClassLoader loader) {
    // A jar has this name only for a folder, but a class directory finds a file by it too.
    String asFolder = name.isEmpty() || name.endsWith("/") ? name : name + "/";
    URL url = loader == null ? null : loader.getResource(asFolder);
    boolean isFile =
        url != null
            && url.getProtocol().equals("file")
            && !(ofAddress(url.toString()) instanceof Path path && Files.isDirectory(path));
    return isFile ? null : url;
  }

  static boolean lists(Invocation call) {
    return call.is(Names.FILE, "list", "listFiles")
        || call.is(Names.FILES, "list", "newDirectoryStream", "walk", "find", "walkFileTree");
  }

  /** Stands for all that is in these folders, as a {@code File} or a {@code Path}. */
  static Set<Object> entriesOf(Set<Object> folders, String type) {
    return Values.flatMap(
        folders,
        folder -> {
          Path path = Values.isPlain(folder) ? pathOf(folder) : null;
          if (path == null) {
            return folder == Values.Marker.EXCLUDED ? Values.EXCLUDED : Values.UNKNOWN;
          }
          Path entry = Values.hasHole(path) ? path : path.resolve(Values.LISTED);
          return Set.of(type.equals(Names.FILE) ? new File(entry.toString()) : entry);
        });
  }

  /** The part of a path before its first hole. */
  static Path folderOf(Path path) {
    Path folder = path;
    while (folder != null && Values.hasHole(folder)) {
      folder = folder.getParent();
    }
    return folder == null ? Path.of("") : folder;
  }

  /** Whether a guess may take in all of this folder: a few files, and not where the job lives. */
  static boolean isModest(Path folder) {
    Path absolute = folder.toAbsolutePath().normalize();
    if (Path.of("").toAbsolutePath().startsWith(absolute)
        || Stream.of("java.io.tmpdir", "user.home")
            .anyMatch(name -> Path.of(System.getProperty(name, "")).startsWith(absolute))) {
      return false;
    }
    try (Stream<Path> all = Files.walk(folder)) {
      return all.limit(MOST_IN_GUESSED_FOLDER + 1).count() <= MOST_IN_GUESSED_FOLDER;
    } catch (NoSuchFileException e) {
      return true;
    } catch (IOException | UncheckedIOException e) {
      return false;
    }
  }
}
