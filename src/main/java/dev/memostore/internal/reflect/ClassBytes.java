package dev.memostore.internal.reflect;

import dev.memostore.internal.agent.AgentLink;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import org.jspecify.annotations.Nullable;

/**
 * Class files: as they were loaded if the agent knows that, and else as their loaders find them
 * now.
 */
public final class ClassBytes {
  private ClassBytes() {}

  public static String fileName(Class<?> type) {
    return type.getName().replace('.', '/') + ".class";
  }

  /** Null if there is no class file. */
  public static byte @Nullable [] of(Class<?> type) throws IOException {
    byte[] loaded = AgentLink.loadedBytes(type);
    if (loaded != null) {
      return loaded;
    }
    URL url = type.getResource("/" + fileName(type));
    if (url == null) {
      return null;
    }
    try (InputStream in = open(url)) {
      return in.readAllBytes();
    }
  }

  public static InputStream open(URL url) throws IOException {
    URLConnection connection = url.openConnection();
    connection.setUseCaches(false); // The JDK's cache of open jars outlives a rebuild.
    return connection.getInputStream();
  }
}
