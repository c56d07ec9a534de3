package dev.memostore.internal.observe;

import java.nio.file.Path;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What the JDK and libraries look at for themselves, to find out what machine they are on. */
final class Noise {
  private static final String HOME = System.getProperty("user.home");

  private static final String[] SYSTEM_PATHS = {
    System.getProperty("java.home") + "/",
    "/proc/",
    "/sys/",
    "/dev/null",
    "/dev/random",
    "/dev/urandom",
    "/dev/stdout",
    "/dev/stderr",
    "/dev/tty",
    "/etc/java",
    "/etc/ssl/",
    "/etc/pki/",
    "/etc/fonts/",
    "/etc/localtime",
    "/etc/timezone",
    "/etc/hosts",
    "/etc/resolv.conf",
    "/etc/mime.types",
    "/etc/os-release",
    "/system/lib",
    "/usr/share/fonts/",
    HOME + "/.java/",
    HOME + "/.accessibility.properties",
    HOME + "/.mime.types"
  };

  private static final Pattern VARIABLES =
      Pattern.compile(
          "HOME|PATH|PWD|USER|USERNAME|LOGNAME|HOSTNAME|COMPUTERNAME|SHELL|TERM|DISPLAY|LANG|TMP|TEMP|TMPDIR|(LC|LD|XDG|JAVA|AWS|MEMOSTORE)_.*");
  private static final Pattern JDK_RESOURCES =
      Pattern.compile(
          "(META-INF/services/)?(java|javax|jdk|sun|com[./]sun|org[./]xml|org[./]w3c)[./].*|.*\\.(class|so|dylib|jnilib|dll)|");
  private static final Set<String> MACHINE_QUERIES =
      Set.of("uname", "getconf", "ldd", "id", "whoami", "hostname", "sysctl", "setsid", "chmod");

  private static final Path TEMPORARY =
      Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath();

  /** Spring Boot's launcher reads classes and resources out of the program's jar at any time. */
  private static final @Nullable Path LAUNCHER_JAR =
      System.getProperty("java.protocol.handler.pkgs", "")
              .contains("org.springframework.boot.loader")
          ? Path.of(System.getProperty("java.class.path")).toAbsolutePath().normalize()
          : null;

  private Noise() {}

  static boolean isSystemPath(Path absolute) {
    String name = absolute.toString();
    for (String start : SYSTEM_PATHS) {
      if (name.startsWith(start)) {
        return true;
      }
    }
    return LAUNCHER_JAR != null && LAUNCHER_JAR.equals(absolute.normalize());
  }

  /** Libraries list it to clear away the native code that earlier runs unpacked. */
  static boolean isTemporaryFolder(Path absolute) {
    return absolute.equals(TEMPORARY);
  }

  static boolean isMachineVariable(String name) {
    return VARIABLES.matcher(name).matches();
  }

  /** Code, and the JDK's search for implementations of its own services. */
  static boolean isCodeResource(String name) {
    return JDK_RESOURCES.matcher(name).matches();
  }

  static boolean isMachineQuery(String program) {
    return MACHINE_QUERIES.contains(program.substring(program.lastIndexOf('/') + 1));
  }
}
