package dev.memostore.internal.call;

import dev.memostore.MemoException;
import dev.memostore.internal.text.Durations;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Sets up the global store from system properties, or else the environment variables that match.
 */
public final class GlobalSettings {
  private GlobalSettings() {}

  public static Path directory() {
    return Path.of(Objects.requireNonNullElse(setting("memostore.dir"), ".memo"));
  }

  /** Secrets come from variables only, since every process can see a command line. */
  public static void applyTo(StoreConfig config) {
    String threshold = setting("memostore.threshold");
    try {
      config.threshold = threshold == null ? config.threshold : Durations.parse(threshold);
    } catch (IllegalArgumentException e) {
      throw new MemoException(
          "The setting memostore.threshold (MEMOSTORE_THRESHOLD) " + e.getMessage());
    }
    config.secret = variable("MEMOSTORE_SECRET");
    String remote = setting("memostore.remote.uri");
    if (remote != null) {
      config.remote = uriOf(remote);
      String secret = variable("MEMOSTORE_REMOTE_SECRET");
      if (secret == null) {
        throw new MemoException(
            "The setting memostore.remote.uri (MEMOSTORE_REMOTE_URI) needs a secret. Put one of at least 32 characters in the environment variable MEMOSTORE_REMOTE_SECRET.");
      }
      config.remoteSecret = secret;
    }
  }

  private static URI uriOf(String text) {
    try {
      return new URI(text.strip());
    } catch (URISyntaxException e) {
      // Neither the text nor the exception is repeated: they may hold a password.
      throw new MemoException(
          "The setting memostore.remote.uri (MEMOSTORE_REMOTE_URI) is not a URI: "
              + e.getReason()
              + ". Write it as in redis://host:6379.");
    }
  }

  private static @Nullable String setting(String property) {
    String value = System.getProperty(property, "");
    return value.isEmpty() ? variable(property.toUpperCase(Locale.ROOT).replace('.', '_')) : value;
  }

  private static @Nullable String variable(String name) {
    String value = System.getenv(name);
    return value == null || value.isEmpty() ? null : value;
  }
}
