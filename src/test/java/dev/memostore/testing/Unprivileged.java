package dev.memostore.testing;

import java.io.File;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Starts JVMs that permissions apply to: as nobody if the tests run as root. */
public final class Unprivileged {
  public static final int NOBODY = 65534;

  private Unprivileged() {}

  public static boolean testsRunAsRoot() {
    return System.getProperty("user.name").equals("root");
  }

  /**
   * The command that runs a class of the tests.
   *
   * @param scratch where the class path is copied to, since root's may be out of reach
   */
  public static ProcessBuilder command(Path scratch, Class<?> main) throws IOException {
    if (!testsRunAsRoot()) {
      return ChildJvm.command(main);
    }
    List<String> classPath = new ArrayList<>();
    for (String entry : ChildJvm.CLASS_PATH.split(File.pathSeparator, -1)) {
      if (!entry.isEmpty() && Files.exists(Path.of(entry))) {
        Path copy = scratch.resolve("classes-" + classPath.size());
        copyForAll(Path.of(entry), copy);
        classPath.add(copy.toString());
      }
    }
    chmod(scratch, "rwxr-xr-x");
    ProcessBuilder builder =
        ChildJvm.java("-cp", String.join(File.pathSeparator, classPath), main.getName());
    builder
        .command()
        .addAll(0, List.of("setpriv", "--reuid=" + NOBODY, "--regid=" + NOBODY, "--clear-groups"));
    return builder.directory(scratch.toFile());
  }

  private static void copyForAll(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from, FileVisitOption.FOLLOW_LINKS)) {
      for (Path file : files.toList()) {
        chmod(Files.copy(file, to.resolve(from.relativize(file).toString())), "rwxr-xr-x");
      }
    }
  }

  /** Makes the path that of the JVMs that this class starts. */
  public static Path give(Path path) throws IOException {
    if (testsRunAsRoot()) {
      chown(path, NOBODY, NOBODY);
    }
    return path;
  }

  public static void chown(Path path, int user, int group) throws IOException {
    Files.setAttribute(path, "unix:uid", user);
    Files.setAttribute(path, "unix:gid", group);
  }

  public static Path chmod(Path path, String permissions) throws IOException {
    return Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
  }
}
