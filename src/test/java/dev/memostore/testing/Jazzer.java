package dev.memostore.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Runs Jazzer, which is on the class path in the profile "long". The small heap catches huge
 * allocations.
 */
public final class Jazzer {
  private Jazzer() {}

  /**
   * Fails if an input breaks the driver, which is told its target and an empty directory by the
   * properties {@code fuzz.target} and {@code fuzz.directory}.
   *
   * @param instrumented the packages below {@code internal} whose coverage guides the search
   */
  public static void run(
      Class<?> driver,
      String target,
      List<byte[]> seeds,
      int runs,
      Path temp,
      String... instrumented)
      throws IOException {
    Path corpus = Files.createDirectory(temp.resolve("corpus"));
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(corpus.resolve("seed" + i), seeds.get(i));
    }
    ProcessBuilder jazzer =
        ChildJvm.java(
            "-Xmx256m",
            "-Dfuzz.target=" + target,
            "-Dfuzz.directory=" + Files.createDirectory(temp.resolve("fuzzing")),
            "-cp",
            shortClassPath(),
            "com.code_intelligence.jazzer.Jazzer",
            "--target_class=" + driver.getName(),
            Stream.of(instrumented)
                .map(name -> "dev.memostore.internal." + name + "**")
                .collect(Collectors.joining(File.pathSeparator, "--instrumentation_includes=", "")),
            // A stored result names its classes, which this would report.
            "--disabled_hooks=com.code_intelligence.jazzer.sanitizers.ReflectiveCall",
            "-seed=1",
            "-runs=" + runs,
            "-timeout=30",
            corpus);
    String log = ChildJvm.run(jazzer.directory(temp.toFile())).succeeded().err();
    assertThat(log).contains("Done " + runs + " runs");
    log.lines()
        .filter(line -> line.contains("DONE"))
        .forEach(line -> System.out.println(target + line));
  }

  /** Jazzer reads every class on its path into the heap. */
  private static String shortClassPath() {
    return Stream.of(ChildJvm.CLASS_PATH.split(File.pathSeparator, -1))
        .filter(
            entry ->
                !entry.endsWith(".jar")
                    || entry.matches(
                        ".*(jazzer|mapdb|kotlin|lz4|kryo|minlog|objenesis|reflectasm|ow2|codec|assertj).*"))
        .collect(Collectors.joining(File.pathSeparator));
  }
}
