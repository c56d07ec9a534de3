package dev.memostore.internal.dependency;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Finds the files behind a JDBC URL. */
public final class EmbeddedDatabases {
  private EmbeddedDatabases() {}

  /**
   * The files that hold the database, some of which may be missing. Empty for one in memory, and
   * null for a server or a driver that is not known.
   */
  public static @Nullable List<Path> filesOf(String url) {
    String[] parts = url.split(":", 3);
    if (parts.length < 3 || !parts[0].equalsIgnoreCase("jdbc")) {
      return null;
    }
    String place = parts[2].split("[?;]", -1)[0];
    if (place.startsWith("//")
        || place.matches("(?i)(tcp|ssl|hsqls?|https?|md|motherduck|zip|jar|res|classpath):.*")) {
      return null;
    }
    List<String> suffixes =
        switch (parts[1].toLowerCase(Locale.ROOT)) {
          case "sqlite" -> List.of("", "-wal");
          case "duckdb" -> List.of("", ".wal");
          case "h2" -> List.of(".mv.db");
          case "hsqldb" -> List.of(".script", ".data", ".log");
          case "derby" -> List.of("/seg0");
          default -> null;
        };
    if (suffixes == null || place.startsWith(":resource:")) {
      return null;
    }
    String name = place.replaceFirst("^(file:(//(?=/))?|directory:|nio:)", "");
    if (name.isEmpty() || name.matches(":?(mem|memory):.*") || parts[2].contains("mode=memory")) {
      return List.of();
    }
    String expanded =
        name.startsWith("~/") ? System.getProperty("user.home") + name.substring(1) : name;
    try {
      return suffixes.stream().map(suffix -> Path.of(expanded + suffix)).toList();
    } catch (InvalidPathException e) {
      return null;
    }
  }
}
