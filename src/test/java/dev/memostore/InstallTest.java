package dev.memostore;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The README's command for installing, on a copy of the project that has never been built. */
@Tag("long")
class InstallTest {
  @Test
  void theCommandBuildsTheJarsWithoutTests(@TempDir Path copy) throws IOException {
    for (String top : List.of("pom.xml", ".mvn", "src", "examples")) {
      try (Stream<Path> files = Files.walk(Path.of(top))) {
        for (Path file : files.toList()) {
          Files.copy(file, copy.resolve(file));
        }
      }
    }
    assertThat(Path.of("README.md")).content(UTF_8).contains("`mvn install -DskipTests`");
    // The local repository is the user's, so the last step alone is left out.
    ProcessBuilder maven =
        new ProcessBuilder("mvn", "-B", "install", "-DskipTests", "-Dmaven.install.skip");
    assertThat(ChildJvm.run(maven.directory(copy.toFile())).succeeded().out())
        .doesNotContain("Tests run:");
    assertThat(copy.resolve("target/memostore-cli.jar")).isNotEmptyFile();
  }
}
