package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the jobs that Maven has built from a project in src/it, each time in a new JVM. A job prints
 * a line for each case, whose answer must be the rate that the run was given.
 */
@Tag("ecosystem")
abstract class LanguageContract {
  static final Path TARGET = Path.of("target").toAbsolutePath();

  /** A cancelled computation is warned of, and on a busy machine a hit can be. */
  private static final Pattern EXPECTED_WARNING =
      Pattern.compile("The result of Loader.partial was not stored|Hits of .* cost more");

  @TempDir Path temp;

  final Path built;
  private final String language;
  private final String main;

  /** The line of one case. */
  record Outcome(String name, String answer, boolean wasComputed) {}

  record Run(List<Outcome> outcomes, List<String> warnings) {
    Run answers(int rate) {
      assertThat(outcomes).isNotEmpty().filteredOn(one -> !one.answer.equals("" + rate)).isEmpty();
      assertThat(warnings).allMatch(warning -> EXPECTED_WARNING.matcher(warning).lookingAt());
      return this;
    }

    List<String> computed() {
      return outcomes.stream().filter(Outcome::wasComputed).map(Outcome::name).toList();
    }

    String answerOf(String name) {
      return outcomes.stream()
          .filter(one -> one.name.equals(name))
          .findFirst()
          .orElseThrow()
          .answer;
    }
  }

  LanguageContract(String language, String main) {
    this(language, language, main);
  }

  LanguageContract(String language, String project, String main) {
    this.language = language;
    this.main = main;
    this.built = TARGET.resolve("it").resolve(project).resolve("target");
  }

  /** The groups of cases that need no agent. */
  abstract List<String> groups();

  abstract List<String> groupsForFatJar();

  /** What the warning about each untracked case must name. */
  abstract Map<String, String> untracked();

  /** What the refusal of each case must advise. */
  abstract Map<String, String> refusals();

  /** The jars that Maven resolved for the project. */
  List<String> dependencies() throws IOException {
    try (JarFile jar = new JarFile(built.resolve("jobs.jar").toFile())) {
      String listed = jar.getManifest().getMainAttributes().getValue("Class-Path");
      return Stream.of(listed.split(" "))
          .map(path -> TARGET.resolve("it-repository").resolve(path).toString())
          .toList();
    }
  }

  String classPathOf(Path classes) throws IOException {
    return classes + File.pathSeparator + String.join(File.pathSeparator, dependencies());
  }

  private Run run(String classPath, int rate, List<String> groups, String... options)
      throws IOException {
    Files.writeString(Files.createDirectories(temp.resolve("data")).resolve("rate.txt"), "" + rate);
    Files.writeString(
        Files.createDirectories(temp.resolve("resources")).resolve("rate-data.txt"), "" + rate);
    List<Object> command = new ArrayList<>(List.of(options));
    command.addAll(
        List.of(
            "-Drate=" + rate,
            "-Dmemostore.threshold=0s",
            "-Djava.util.logging.SimpleFormatter.format=%5$s%n"));
    command.addAll(List.of("-cp", classPath + File.pathSeparator + "resources", main, rate));
    command.addAll(groups);
    ProcessBuilder java = ChildJvm.java(command.toArray()).directory(temp.toFile());
    java.environment().put("RATE", "" + rate);
    ChildJvm.Exit exit = ChildJvm.run(java).succeeded();
    return new Run(
        exit.lines().stream()
            .map(line -> line.split("\t", -1))
            .map(cells -> new Outcome(cells[0], cells[1], cells[2].equals("computed")))
            .toList(),
        exit.err().lines().toList());
  }

  Run run(String... groups) throws IOException {
    return run(classPathOf(built.resolve("classes")), 2, List.of(groups));
  }

  private void hitsUntilTheRateChanges(String classPath, List<String> groups, String... options)
      throws IOException {
    run(classPath, 2, groups, options).answers(2);
    assertThat(run(classPath, 2, groups, options).answers(2).computed()).isEmpty();
    run(classPath, 3, groups, options).answers(3);
  }

  @Test
  void everyCaseHitsUntilItsInputChanges() throws IOException {
    hitsUntilTheRateChanges(classPathOf(built.resolve("classes")), groups());
  }

  @Test
  void settingsCountInOneJarWithTheStandardLibrary() throws IOException {
    hitsUntilTheRateChanges(built.resolve("fat.jar").toString(), groupsForFatJar());
  }

  @Test
  void theAgentObservesInputsAndMemoizesAnyMethod() throws IOException {
    List<String> groups = new ArrayList<>(groups());
    groups.removeAll(List.of("values", "settings", "lazy outside"));
    groups.add("woven");
    hitsUntilTheRateChanges(
        classPathOf(built.resolve("classes")),
        groups,
        "-javaagent:" + TARGET.resolve("memostore-agent.jar"));
  }

  @Test
  void anEditRecomputesWhatReachesItAndNothingElse() throws IOException {
    Path classes = temp.resolve("classes");
    copy(built.resolve("classes"), classes);
    Run before = run(classPathOf(classes), 2, List.of("edits"));
    copy(built.resolve("edited"), classes);
    Run after = run(classPathOf(classes), 2, List.of("edits"));

    assertThat(after.computed()).hasSize(after.outcomes.size() - 1).doesNotContain("kept");
    for (String name : after.computed()) {
      assertThat(List.of(before.answerOf(name), after.answerOf(name)))
          .as(name)
          .containsExactly("2", "3");
    }
  }

  private static void copy(Path from, Path to) throws IOException {
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.filter(Files::isRegularFile).toList()) {
        Path copy = to.resolve(from.relativize(file));
        Files.createDirectories(copy.getParent());
        Files.copy(file, copy, StandardCopyOption.REPLACE_EXISTING);
      }
    }
  }

  @Test
  void whatCannotBeTrackedIsWarnedOf() throws IOException {
    List<String> warnings = run("untracked").warnings;
    untracked()
        .forEach(
            (name, what) ->
                assertThat(warnings)
                    .filteredOn(line -> line.startsWith("A kept result of " + name + " "))
                    .singleElement()
                    .asString()
                    .contains(what));
  }

  @Test
  void refusalsAdviseInTheLanguageOfTheClass() throws IOException {
    Run run = run("refusals");
    refusals()
        .forEach(
            (name, advice) -> assertThat(run.answerOf(name)).contains("MemoException", advice));
  }

  @Test
  void everyBlockOfTheManualRuns() throws IOException {
    String source =
        unindented(
            Files.readString(
                Path.of(
                    "src/it",
                    language,
                    "src/main",
                    language,
                    "Manual." + (language.equals("kotlin") ? "kt" : language))));
    List<String> blocks =
        Pattern.compile("(?ms)^```" + language + "\\R(.*?)^```")
            .matcher(Files.readString(Path.of("docs", language + ".md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    assertThat(blocks).hasSizeGreaterThan(3);
    for (String block : blocks) {
      assertThat(source).contains(unindented(block).split("\n\n"));
    }
    assertThat(run("manual").warnings)
        .allMatch(warning -> EXPECTED_WARNING.matcher(warning).lookingAt());
  }

  private static String unindented(String code) {
    return code.replaceAll("(?m)^ +", "");
  }
}
