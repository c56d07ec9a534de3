package dev.memostore;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ObservedPipelinesCases extends ObservedFixture {
  /** The folder of the test, in a form that names no file. */
  private String hidden() {
    return temp.toString().replace(File.separatorChar, '|');
  }

  private static Path file(String hidden, String name) {
    return Path.of(hidden.replace('|', File.separatorChar), name);
  }

  private List<String> consume() {
    String folder = hidden();
    return store.named("stream").stream(
            () -> ran(Stream.of("a", "b")).map(name -> read(file(folder, name))))
        .map(text -> text + read(file(folder, "consumer")))
        .toList();
  }

  @Test
  void aStreamHasTheFilesThatItOpensOnTheWayAndNotItsConsumers() throws IOException {
    write("a", "1");
    write("b", "2");
    write("consumer", "x");
    consume();
    write("consumer", "y");
    assertThat(consume()).containsExactly("1y", "2y");
    assertThat(runs).hasValue(1);
    write("b", "3");
    assertThat(consume()).containsExactly("1y", "3y");
    assertThat(log.warnings()).isEmpty();
  }

  private String loop(int steps) {
    String folder = hidden();
    return store
        .named("loop")
        .iterate("", steps, (text, i) -> ran(text + read(file(folder, "part" + i))));
  }

  @Test
  void aLoopHasTheFilesOfAllItsSteps() throws IOException {
    for (int i = 0; i < 4; i++) {
      write("part" + i, "" + i);
    }
    loop(3);
    reopen();
    assertThat(loop(4)).isEqualTo("0123");
    assertThat(runs).hasValue(4);
    write("part0", "a");
    assertThat(loop(4)).isEqualTo("a123");
    write("part2", "c");
    assertThat(loop(4)).isEqualTo("a1c3");
    assertThat(log.warnings()).isEmpty();
  }

  @Test
  void aCallerRunsAgainAndHasTheOutputsOfItsStepPutBack() throws IOException {
    Path out = temp.resolve("out");
    String folder = hidden();
    Named step = store.named("step");
    Memo0<String> caller =
        store
            .named("caller")
            .function0(
                () -> {
                  Path file = file(folder, "out");
                  step.outputs(file)
                      .restoreOutputs()
                      .run(() -> ran(Files.writeString(file, "content")));
                  return read(file);
                });
    caller.get();
    Files.delete(out);
    assertThat(caller.get()).isEqualTo("content");
    assertThat(out).exists();
    assertThat(runs).hasValue(1);
    assertThat(log.warnings()).isEmpty();
  }
}
