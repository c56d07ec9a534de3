package dev.memostore.internal.code;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.Sources;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;

/** Compiles and loads programs whose class {@code Job} has a method {@code static Fn make()}. */
final class Jobs {
  static final String IMPORTS =
      """
      import dev.memostore.*;
      import dev.memostore.internal.code.*;
      import java.util.*;
      import java.util.function.*;
      """;

  private final Path directory;

  Jobs(Path directory) {
    this.directory = directory;
  }

  /** The class {@code Job} with these members, and a main method that prints its fingerprint. */
  static String text(String members) {
    return IMPORTS
        + "public class Job {\n"
        + members
        + """

        public static void main(String[] args) throws Exception {
          Fn function = make();
          if (args.length > 0) {
            System.out.println("loaded");
            System.in.read();
          }
          System.out.println(Fn.describe(function));
        }
        }
        """;
  }

  static Sources job(String members) {
    return Sources.of(text(members));
  }

  Path compile(Sources sources) throws IOException {
    return sources.compileTo(Files.createTempDirectory(directory, "classes"));
  }

  Path jar(String name, Path... content) throws IOException {
    return Sources.jar(Files.createTempDirectory(directory, "jar").resolve(name), content);
  }

  static Object make(ClassLoader loader) throws ReflectiveOperationException {
    var make = loader.loadClass("Job").getDeclaredMethod("make");
    make.setAccessible(true);
    return make.invoke(null);
  }

  static ReachableCode reach(Path... classPath) throws ReflectiveOperationException {
    return Fn.reach(make(Sources.load(classPath)));
  }

  static String digest(ReachableCode reach) {
    assertThat(reach.untracked()).isNull();
    return HexFormat.of().formatHex(reach.digest());
  }

  static String digest(Path... classPath) throws ReflectiveOperationException {
    return digest(reach(classPath));
  }

  ReachableCode reach(Sources sources) throws Exception {
    return reach(compile(sources));
  }

  String digest(Sources sources) throws Exception {
    return digest(reach(sources));
  }
}
