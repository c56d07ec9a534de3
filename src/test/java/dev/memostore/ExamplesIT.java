package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The examples and the packaged command line, as a user runs them. */
class ExamplesIT {
  private static final Path TARGET = Path.of("target").toAbsolutePath();

  @TempDir Path temp;

  private ChildJvm.Exit example(String name, Object... args) {
    ProcessBuilder java =
        ChildJvm.java(
            "-cp", ChildJvm.classPathWith(TARGET.resolve("examples")), "examples." + name);
    Stream.of(args).forEach(arg -> java.command().add(arg.toString()));
    return ChildJvm.run(java.directory(temp.toFile()));
  }

  private String cli(String command) {
    ChildJvm.Exit exit =
        ChildJvm.run(
            ChildJvm.java("-jar", TARGET.resolve("memostore-cli.jar"), command)
                .directory(temp.toFile()));
    assertThat(exit.succeeded().err()).isEmpty();
    return exit.out();
  }

  /** The start of each sample document, which keeps the test quick. */
  private Path shortenedSample() throws IOException {
    Path folder = Files.createDirectory(temp.resolve("documents"));
    try (Stream<Path> files = Files.list(Path.of("data", "documents"))) {
      for (Path file : files.toList()) {
        Files.write(folder.resolve(file.getFileName()), Files.readAllLines(file).subList(0, 30));
      }
    }
    return folder;
  }

  private List<String> compare(Path folder, String... flags) {
    return example(
            "SimilarDocuments",
            Stream.concat(Stream.of(folder, "--threshold", "0"), Stream.of(flags)).toArray())
        .succeeded()
        .lines();
  }

  @Test
  void aLaterRunComputesOnlyThePairsThatChanged() throws IOException {
    Path folder = shortenedSample();
    List<String> first = compare(folder);
    assertThat(first.get(1)).endsWith("harbour-draft.txt  harbour-final.txt");
    assertThat(first.get(11)).startsWith("Computed 28, reused 0");
    List<String> second = compare(folder);
    assertThat(second.subList(0, 11)).isEqualTo(first.subList(0, 11));
    assertThat(second.get(11)).startsWith("Computed 0, reused 28");

    Files.writeString(folder.resolve("bakery-final.txt"), "Closed for the winter.");
    assertThat(compare(folder).get(11)).startsWith("Computed 7, reused 21");

    assertThat(cli("stats")).contains("35 entries", "similarity");
    assertThat(cli("ls")).contains("Pair(bakery-draft.txt, bakery-final.txt");
    assertThat(cli("clear")).startsWith("Removed 35 entries");
    assertThat(compare(folder).get(11)).startsWith("Computed 28, reused 0");
    assertThat(compare(folder, "--clear").get(11)).startsWith("Computed 28, reused 0");
  }

  @Test
  void howADocumentWasSavedIsNoDifferenceAndWhatIsNoTextIsNamed() throws IOException {
    Path folder = Files.createDirectory(temp.resolve("documents"));
    Files.writeString(folder.resolve("a"), "kittén\nsitting\n");
    Files.writeString(
        folder.resolve("b"), "\uFEFFkitte\u0301n\r\nsitting", StandardCharsets.UTF_16LE);
    Files.writeString(folder.resolve("c"), "mitten\nsittin");
    Files.writeString(folder.resolve("d"), "kittén", StandardCharsets.ISO_8859_1);
    ChildJvm.Exit exit = example("SimilarDocuments", folder).succeeded();
    assertThat(exit.lines()).contains(" 100.0%  a  b", "  78.6%  a  c");
    assertThat(exit.err()).contains("Leaving out d: it is not UTF-8 text.", "3/3 done");
    assertThat(example("SimilarDocuments", "missing").err())
        .startsWith("missing is not a readable folder.");
  }

  @Test
  void aJobIsSkippedUntilItsStoreIsDeleted() throws IOException {
    assertThat(example("PrimesFile", temp).succeeded().lines())
        .containsExactly(
            "Wrote primes.txt", "Skipped primes.txt", "Deleted the store", "Wrote primes.txt");
    assertThat(Files.readAllLines(temp.resolve("primes.txt"))).hasSize(9592);
  }

  @Test
  void aPipelineWithAnotherFilterStartsFromTheLoadedRows() throws IOException {
    Files.writeString(temp.resolve("sales.csv"), "east,5\nwest,7\n");
    assertThat(example("SalesPipeline", 6, "sales.csv").succeeded().out())
        .contains("load: miss", "Total: 7");
    assertThat(example("SalesPipeline", 1, "sales.csv").succeeded().out())
        .contains("load: hit", "Total: 12");
  }

  @Test
  void theRecursionsFinish() {
    int[] best = new int[501];
    for (int i = 1; i <= 100; i++) {
      for (int room = 500, weight = 1 + i * 7 % 31; room >= weight; room--) {
        best[room] = Math.max(best[room], best[room - weight] + 1 + i * 13 % 47);
      }
    }
    assertThat(example("Recursion").succeeded().lines())
        .contains(
            "fib(300) = 222232244629420445529739893461909967206666939096499764990979600",
            "best value = " + best[500]);
  }

  @Test
  void theServicesAnswerOutlivesItsRun() throws IOException {
    Path folder = shortenedSample();
    List<String> first = example("DiskUsageService", folder).succeeded().lines();
    List<String> second = example("DiskUsageService", folder).succeeded().lines();
    assertThat(first.get(1)).startsWith("Usage[files=8").isEqualTo(second.get(1));
    assertThat(second.get(0)).startsWith("hit, on disk");
  }

  @Test
  void theCommandLineKnowsItsVersion() {
    assertThat(cli("--version").strip()).matches("memostore \\d+\\.\\d+\\.\\d+");
  }
}
