package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

abstract class ScalaContract extends LanguageContract {
  /** Built once for all versions. */
  private static @Nullable FirstRelease release;

  ScalaContract(String version) {
    super("scala", "scala/" + version, "jobs.Main");
  }

  @Override
  List<String> groups() {
    return List.of("values", "settings", "lazies", "inputs", "dialect");
  }

  @Override
  List<String> groupsForFatJar() {
    return List.of("dialect");
  }

  @Test
  void whatTheFirstReleaseStoredStillHits() throws IOException {
    String first = firstRelease().classPath() + File.pathSeparator;
    String loose = classPathOf(built.resolve("classes"));
    assertThat(computedBy(first + loose, "loose")).hasSize(5);
    Path archive = temp.resolve("results.archive");
    try (MemoStore written = MemoStore.open(temp.resolve("loose"));
        MemoStore imported = MemoStore.open(temp.resolve("imported"))) {
      written.exportUnsealed(archive);
      imported.importTrusted(archive);
    }
    assertThat(computedBy(loose, "loose")).isEmpty();
    for (int run = 0; run < 2; run++) {
      assertThat(computedBy(loose, "imported")).isEmpty();
    }
  }

  static synchronized FirstRelease firstRelease() throws IOException {
    if (release == null) {
      release = FirstRelease.buildIn(Files.createTempDirectory(TARGET, "first-release"));
    }
    return release;
  }

  List<String> computedBy(String classPath, String store) {
    ProcessBuilder java =
        ChildJvm.java("-cp", classPath, "jobs.upgrade.Upgrade", temp.resolve(store));
    return ChildJvm.run(java).succeeded().lines();
  }

  @Override
  Map<String, String> untracked() {
    return Map.of(
        "readLine",
        "standard input",
        "stdin",
        "standard input",
        "address",
        "the network",
        "process",
        "a child process",
        "environment",
        "an environment variable",
        "computed",
        "a file whose name it computes");
  }

  @Override
  Map<String, String> refusals() {
    return Map.of(
        "final class",
        "Remove final or sealed",
        "object",
        "Make the object a class",
        "field",
        "@(NotKey @scala.annotation.meta.field)",
        "lambda",
        "one of Scala's function types");
  }
}
