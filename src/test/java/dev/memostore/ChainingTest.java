package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.Sources;
import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A pipeline of lazy values that capture each other. */
class ChainingTest extends StoreFixture {
  private static final Sources PIPELINE =
      Sources.of(
          """
      import dev.memostore.*;
      import java.nio.file.*;
      import java.util.*;
      public class Pipeline {
        public static int run(MemoStore store, Path numbers, String least, String bonus) {
          LazyValue<List<Integer>> loaded = store.named("load").lazy(
              () -> Files.readAllLines(numbers).stream().map(line -> Integer.parseInt(line) * 1).toList());
          LazyValue<List<Integer>> kept = store.named("filter").lazy(() -> {
            int limit = Integer.parseInt(Files.readString(Path.of(least)));
            return loaded.get().stream().filter(n -> n >= limit).toList();
          });
          return store.named("sum").lazy(() -> kept.get().stream().reduce(0, Integer::sum) + Integer.parseInt(Files.readString(Path.of(bonus)))).get();
        }
      }
      """);

  private int builds;

  @BeforeEach
  void writeFiles() throws IOException {
    write("numbers.txt", "1\n2\n3");
    write("least.txt", "2");
    write("bonus.txt", "100");
  }

  private Path build(Sources sources) {
    return sources.compileTo(temp.resolve("classes" + builds++));
  }

  /** A later run: its result, then what became of each step that it touched. */
  private String run(Path classes) throws Exception {
    reopen();
    events.clear();
    try (URLClassLoader loader = Sources.load(classes)) {
      Object sum =
          loader
              .loadClass("Pipeline")
              .getMethod("run", MemoStore.class, Path.class, String.class, String.class)
              .invoke(
                  null,
                  store,
                  temp.resolve("numbers.txt"),
                  temp.resolve("least.txt").toString(),
                  temp.resolve("bonus.txt").toString());
      return sum
          + events.stream()
              .filter(event -> event.kind() != MemoEvent.Kind.STORED)
              .map(event -> ", " + event.function() + " " + event.kind())
              .collect(Collectors.joining());
    }
  }

  @Test
  void aChangedFileRerunsItsStepAndThoseAfterIt() throws Exception {
    Path classes = build(PIPELINE);
    assertThat(run(classes)).isEqualTo("105, sum MISS, filter MISS, load MISS");
    assertThat(run(classes)).isEqualTo("105, sum HIT");
    write("bonus.txt", "200");
    assertThat(run(classes)).isEqualTo("205, sum MISS, filter HIT");
    write("least.txt", "3");
    assertThat(run(classes)).isEqualTo("203, sum MISS, filter MISS, load HIT");
    write("numbers.txt", "4");
    assertThat(run(classes)).isEqualTo("204, sum MISS, filter MISS, load MISS");
    assertThat(run(classes)).isEqualTo("204, sum HIT");
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void anEditRerunsItsStepAndThoseAfterIt() throws Exception {
    run(build(PIPELINE));
    assertThat(run(build(PIPELINE.edit("reduce(0,", "reduce(10,"))))
        .isEqualTo("115, sum MISS, filter HIT");
    assertThat(run(build(PIPELINE.edit("n >= limit", "n > limit"))))
        .isEqualTo("103, sum MISS, filter MISS, load HIT");
    assertThat(run(build(PIPELINE.edit("* 1", "* 2"))))
        .isEqualTo("112, sum MISS, filter MISS, load MISS");
    assertThat(run(build(PIPELINE))).isEqualTo("105, sum HIT");
  }
}
