package dev.memostore.internal.dependency;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AppendedFilesTest {
  @ParameterizedTest
  @ValueSource(
      strings = {"result.csv", "catalog.csv", "logins.jsonl", "blog.json", "geology.tsv.gz"})
  void aDataFileMayHaveLogInsideAWord(String name) {
    assertThat(AppendedFiles.isData(Path.of(name))).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"log.csv", "run_logs.csv", "joblog-2.json", "changelog.json", "done.txt"})
  void aLogIsKnownByItsNameOrExtension(String name) {
    assertThat(AppendedFiles.isData(Path.of(name))).isFalse();
  }
}
