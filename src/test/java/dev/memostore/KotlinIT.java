package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class KotlinIT extends LanguageContract {
  private static FirstRelease release;

  KotlinIT() {
    super("kotlin", "jobs.MainKt");
  }

  @Override
  List<String> groups() {
    return List.of(
        "values", "settings", "lazies", "lazy inputs", "lazy outside", "inputs", "suspending");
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
        "append",
        "what it appends to rows.csv",
        "context",
        "its caller's coroutine context",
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

  @BeforeAll
  static void buildTheFirstRelease(@TempDir Path directory) throws IOException {
    release = FirstRelease.buildIn(directory);
  }

  private String withTheFirstRelease() throws IOException {
    List<String> first = new ArrayList<>(List.of(built.resolve("classes").toString()));
    dependencies().stream().filter(jar -> jar.contains("kotlin")).forEach(first::add);
    first.add(release.classPath());
    return String.join(File.pathSeparator, first);
  }

  @Test
  void theFirstReleasesResultsHitUnlessTheyRestOnAStaticLazyValue() throws IOException {
    String main = "jobs.upgrade.UpgradeKt";
    assertThat(lines(withTheFirstRelease(), main, "2"))
        .hasSize(6)
        .allMatch(line -> line.endsWith(" 2 computed"));
    assertThat(lines(withTheFirstRelease(), main, "3")).contains("static lazy 2");

    String now = classPathOf(built.resolve("classes"));
    assertThat(lines(now, main, "2"))
        .containsExactly(
            "scope 2",
            "dispatcher 2",
            "unfilled 2",
            "static Mutex 2",
            "other statics 2",
            "static lazy 2 computed");
    assertThat(lines(now, main, "4")).hasSize(6).allMatch(line -> line.endsWith(" 4 computed"));
  }

  @Test
  void aMarkerThatTheFirstReleaseStoredIsNeverReturned() throws IOException {
    String former = withTheFirstRelease();
    marker(former, "store it");
    assertThat(marker(former)).containsExactly("none", "COROUTINE_SUSPENDED");

    for (int run = 0; run < 2; run++) {
      assertThat(marker(classPathOf(built.resolve("classes")))).containsExactly("loaded", "value");
    }
  }

  private List<String> marker(String classPath, String... args) {
    return lines(classPath, "jobs.marker.MarkerKt", args);
  }

  private List<String> lines(String classPath, String main, String... args) {
    ProcessBuilder java = ChildJvm.java("-cp", classPath, main).directory(temp.toFile());
    java.command().addAll(List.of(args));
    return ChildJvm.run(java).succeeded().lines();
  }
}
