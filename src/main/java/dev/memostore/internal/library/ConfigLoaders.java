package dev.memostore.internal.library;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What popular libraries read under names of their own, when they are asked for a configuration.
 */
public final class ConfigLoaders {
  /** The names that one call reads. */
  public record Sources(List<String> files, List<String> resources, List<String> properties) {}

  private static final Sources TYPESAFE =
      new Sources(
          List.of(),
          List.of(
              "application.conf", "application.json", "application.properties", "reference.conf"),
          List.of("config.file", "config.resource", "config.url"));
  private static final Sources DOTENV = new Sources(List.of(".env"), List.of(".env"), List.of());

  private ConfigLoaders() {}

  /** Null for any other call. The owner is an internal name. */
  public static @Nullable Sources readBy(String owner, String method) {
    if (owner.equals("com/typesafe/config/ConfigFactory")
        && method.matches("load|defaultApplication")) {
      return TYPESAFE;
    }
    return owner.startsWith("io/github/cdimascio/dotenv/") && method.equals("load") ? DOTENV : null;
  }
}
