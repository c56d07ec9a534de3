package dev.memostore.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Assumptions;

/** Finds a JDK for tests of what Java 17 lacks. */
public final class NewerJdk {
  private NewerJdk() {}

  /**
   * As {@link ChildJvm#command}, on this JDK or one installed beside it. Skips the test if none is
   * new enough.
   */
  public static ProcessBuilder command(int feature, Class<?> main, Object... args)
      throws IOException {
    ProcessBuilder builder = ChildJvm.command(main, args);
    if (Runtime.version().feature() < feature) {
      builder.command().set(0, find(feature).resolve("bin/java").toString());
    }
    return builder;
  }

  private static Path find(int feature) throws IOException {
    try (Stream<Path> homes = Files.list(Path.of(System.getProperty("java.home")).getParent())) {
      for (Path home : homes.sorted().toList()) {
        Path release = home.resolve("release");
        Matcher version =
            Pattern.compile("JAVA_VERSION=\"(\\d+)")
                .matcher(Files.isRegularFile(release) ? Files.readString(release) : "");
        if (version.find() && Integer.parseInt(version.group(1)) >= feature) {
          return home;
        }
      }
    }
    return Assumptions.abort("There is no JDK " + feature + " or later.");
  }
}
