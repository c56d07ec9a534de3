package examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.Memo1;
import dev.memostore.MemoException;
import dev.memostore.MemoStats;
import dev.memostore.MemoStore;
import dev.memostore.ProgressBar;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A batch job. Its second run computes only the pairs of the documents that have changed. */
@Command(
    name = "SimilarDocuments",
    showDefaultValues = true,
    description = "Lists a folder's most similar documents, by edit distance.")
public final class SimilarDocuments implements Callable<Integer> {
  @Parameters(arity = "0..1", description = "A folder of text files.")
  Path folder = Path.of("data", "documents");

  @Option(
      names = "--threshold",
      paramLabel = "MILLIS",
      description = "Store the pairs that take longer than this; 0 stores all.")
  long thresholdMillis = 100;

  @Option(names = "--clear", description = "Clear the store first.")
  boolean clear;

  @Option(names = "--store", description = "The store's directory.")
  Path storeDirectory = Path.of(".memo");

  @Option(names = "--charset", description = "Of the files without a byte-order mark.")
  Charset charset = UTF_8;

  @Option(names = "--help", usageHelp = true, description = "Show this help.")
  boolean help;

  /** Paths are keyed by their content, so editing a file changes the keys of its pairs alone. */
  record Pair(Path first, Path second, Charset charset) {}

  static double similarity(Pair pair) throws IOException {
    return EditDistance.similarity(
        Documents.read(pair.first(), pair.charset()),
        Documents.read(pair.second(), pair.charset()));
  }

  @Override
  public Integer call() throws IOException {
    List<Pair> pairs = pairsOf(Documents.in(folder, charset));
    Duration threshold = Duration.ofMillis(thresholdMillis);
    try (MemoStore store = MemoStore.builder(storeDirectory).threshold(threshold).open()) {
      if (clear) {
        store.clear();
      }
      Memo1<Pair, Double> similarity =
          store.named("similarity").function(SimilarDocuments::similarity);
      int threads = Runtime.getRuntime().availableProcessors();
      printRanking(pairs, similarity.applyAll(pairs, threads, ProgressBar.create()));
      printStats(similarity.stats());
    }
    return 0;
  }

  private List<Pair> pairsOf(List<Path> documents) {
    List<Pair> pairs = new ArrayList<>();
    for (int i = 0; i < documents.size(); i++) {
      for (Path other : documents.subList(i + 1, documents.size())) {
        pairs.add(new Pair(documents.get(i), other, charset));
      }
    }
    return pairs;
  }

  private static void printRanking(List<Pair> pairs, List<Double> scores) {
    System.out.println("Most similar:");
    IntStream.range(0, pairs.size())
        .boxed()
        .sorted(Comparator.comparing(scores::get, Comparator.reverseOrder()))
        .limit(10)
        .forEach(
            i ->
                System.out.printf(
                    Locale.ROOT,
                    "%6.1f%%  %s  %s%n",
                    100 * scores.get(i),
                    pairs.get(i).first().getFileName(),
                    pairs.get(i).second().getFileName()));
  }

  private static void printStats(MemoStats stats) {
    System.out.printf(
        Locale.ROOT,
        "Computed %d, reused %d, time saved %.1f s%n",
        stats.misses(),
        stats.hits(),
        stats.timeSaved().toMillis() / 1e3);
    if (stats.tooQuick() > 0) {
      System.out.printf(
          Locale.ROOT,
          "%d were too quick to store (%.1f s in all); --threshold 0 stores them%n",
          stats.tooQuick(),
          stats.tooQuickTime().toMillis() / 1e3);
    }
  }

  public static void main(String[] args) {
    CommandLine command = new CommandLine(new SimilarDocuments());
    command.setExecutionExceptionHandler(
        (failure, line, parsed) -> {
          if (!(failure instanceof MemoException || failure instanceof IOException)) {
            throw failure;
          }
          System.err.println(failure.getMessage());
          return 1;
        });
    System.exit(command.execute(args));
  }
}
