package dev.memostore.internal.agent;

/** The system properties that describe the JVM and its machine, or set up the JDK or the store. */
public final class JvmProperties {
  private static final String[] PREFIXES = {
    "java.",
    "javax.",
    "jdk.",
    "sun.",
    "com.sun.",
    "os.",
    "user.",
    "file.",
    "line.separator",
    "path.separator",
    "native.encoding",
    "stdout.",
    "stderr.",
    "stdin.",
    "awt.",
    "swing.",
    "jaxp.",
    "http.",
    "https.",
    "socks",
    "memostore."
  };

  private JvmProperties() {}

  public static boolean contains(String name) {
    for (String prefix : PREFIXES) {
      if (name.startsWith(prefix)) {
        return true;
      }
    }
    return false;
  }
}
