package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KotlinIT extends LanguageContract {
  KotlinIT() {
    super("kotlin", "jobs.MainKt");
  }

  @Override
  List<String> groups() {
    return List.of("values", "settings", "lazies", "lazy inputs", "inputs", "suspending");
  }

  @Override
  List<String> groupsForFatJar() {
    return List.of("settings", "lazies");
  }

  @Override
  Map<String, String> untracked() {
    return Map.of(
        "readln",
        "standard input",
        "context",
        "its coroutine's context",
        "clock",
        "the current date or time",
        "address",
        "the network");
  }

  @Override
  Map<String, String> refusals() {
    return Map.of(
        "final class",
        "Declare it as an open class",
        "final method",
        "Declare it as open",
        "Unit",
        "it returns Unit and has no @Output",
        "lambda",
        "@JvmSerializableLambda",
        "property",
        "@field:NotKey");
  }

  @Test
  void warningsAboutALambdaInASettingAdviseInKotlin() throws IOException {
    assertThat(run("static lambdas").warnings())
        .hasSize(2)
        .allMatch(warning -> warning.contains("Put @JvmSerializableLambda before the lambda"));
  }

  @Test
  void aMarkerThatTheFirstReleaseStoredIsNeverReturned(@TempDir Path release) throws IOException {
    List<String> first = new ArrayList<>(List.of(built.resolve("classes").toString()));
    dependencies().stream().filter(jar -> jar.contains("kotlin")).forEach(first::add);
    first.add(FirstRelease.buildIn(release).classPath());
    String former = String.join(File.pathSeparator, first);
    marker(former, "store it");
    assertThat(marker(former)).containsExactly("none", "COROUTINE_SUSPENDED");

    for (int run = 0; run < 2; run++) {
      assertThat(marker(classPathOf(built.resolve("classes")))).containsExactly("loaded", "value");
    }
  }

  private List<String> marker(String classPath, String... args) {
    ProcessBuilder java =
        ChildJvm.java("-cp", classPath, "jobs.marker.MarkerKt").directory(temp.toFile());
    java.command().addAll(List.of(args));
    return ChildJvm.run(java).succeeded().lines();
  }
}
