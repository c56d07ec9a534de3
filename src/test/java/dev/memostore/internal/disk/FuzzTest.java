package dev.memostore.internal.disk;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class FuzzTest {
  @TempDir Path temp;

  @ParameterizedTest
  @EnumSource
  void mutatedBytesNeverBreakAReader(FuzzTargets.Target target) throws IOException {
    try (FuzzTargets targets = new FuzzTargets(temp)) {
      mutate(targets, target);
    }
  }

  private static void mutate(FuzzTargets targets, FuzzTargets.Target target) throws IOException {
    Random random = new Random(1);
    for (byte[] seed : targets.seeds(target)) {
      targets.feed(target, seed);
      for (int round = 0; round < 300; round++) {
        byte[] input =
            Arrays.copyOf(seed, round % 5 == 0 ? 1 + random.nextInt(seed.length) : seed.length);
        for (int flips = random.nextInt(4); flips > 0; flips--) {
          input[random.nextInt(input.length)] = (byte) random.nextInt();
        }
        targets.feed(target, input);
      }
    }
  }

  /** Jazzer reads every class on its path into the heap. */
  private static String shortClassPath() {
    return String.join(
        File.pathSeparator,
        Arrays.stream(ChildJvm.CLASS_PATH.split(File.pathSeparator, -1))
            .filter(
                entry ->
                    !entry.endsWith(".jar")
                        || entry.matches(".*(jazzer|mapdb|kotlin|lz4|codec|assertj).*"))
            .toList());
  }

  /** Jazzer is on the class path in the profile "long". The small heap catches huge allocations. */
  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  @ParameterizedTest
  @EnumSource
  void jazzerFindsNoInputThatBreaksAReader(FuzzTargets.Target target) throws IOException {
    Path corpus = Files.createDirectory(temp.resolve("corpus"));
    int count = 0;
    try (FuzzTargets targets = new FuzzTargets(Files.createDirectory(temp.resolve("seeds")))) {
      for (byte[] seed : targets.seeds(target)) {
        Files.write(corpus.resolve("seed" + count++), seed);
      }
    }
    // Each archive is imported into a real store, which is slow.
    int runs = target == FuzzTargets.Target.ARCHIVE ? 10_000 : 100_000;
    ProcessBuilder jazzer =
        ChildJvm.java(
            "-Xmx256m",
            "-Dfuzz.target=" + target,
            "-Dfuzz.directory=" + Files.createDirectory(temp.resolve("work")),
            "-cp",
            shortClassPath(),
            "com.code_intelligence.jazzer.Jazzer",
            "--target_class=" + FuzzTargets.Driver.class.getName(),
            "--instrumentation_includes=dev.memostore.internal.**",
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
}
