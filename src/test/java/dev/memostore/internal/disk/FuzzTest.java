package dev.memostore.internal.disk;

import dev.memostore.testing.Jazzer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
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

  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  @ParameterizedTest
  @EnumSource
  void jazzerFindsNoInputThatBreaksAReader(FuzzTargets.Target target) throws IOException {
    List<byte[]> seeds;
    try (FuzzTargets targets = new FuzzTargets(Files.createDirectory(temp.resolve("seeds")))) {
      seeds = targets.seeds(target);
    }
    // Each archive is imported into a real store, which is slow.
    int runs = target == FuzzTargets.Target.ARCHIVE ? 10_000 : 100_000;
    Jazzer.run(FuzzTargets.Driver.class, target.name(), seeds, runs, temp, "");
  }
}
