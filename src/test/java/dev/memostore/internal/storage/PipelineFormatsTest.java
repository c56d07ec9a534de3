package dev.memostore.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.call.pipeline.StreamFormat;
import dev.memostore.internal.value.ValueCodec;
import dev.memostore.testing.ChildJvm;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class PipelineFormatsTest {
  @TempDir Path temp;

  private PipelineFuzzTargets targets(PipelineFuzzTargets.Form form) throws IOException {
    return new PipelineFuzzTargets(form, Files.createDirectory(temp.resolve("work")));
  }

  @Test
  void aStreamHasTheBytesThatTheDocsShow() throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    StreamFormat.Writer writer =
        new StreamFormat.Writer(out, new ValueCodec(Map.of()), getClass().getClassLoader());
    writer.add("hi");
    writer.finish();
    assertThat(HexFormat.of().formatHex(out.toByteArray()))
        .isEqualTo("54" + "0001" + "00000007" + "11020000006869" + "0000" + "0000000000000001");
  }

  @ParameterizedTest
  @EnumSource
  void aPayloadThatIsCutShortIsRefusedAndAMutatedOneBreaksNothing(PipelineFuzzTargets.Form form)
      throws IOException {
    PipelineFuzzTargets targets = targets(form);
    byte[] sample = targets.sample();
    assertThat(targets.feed(sample)).isTrue();
    for (int length = 0; length < sample.length; length++) {
      assertThat(targets.feed(Arrays.copyOf(sample, length))).as("%d bytes", length).isFalse();
    }
    Random random = new Random(1);
    for (int round = 0; round < 300; round++) {
      byte[] input = sample.clone();
      input[random.nextInt(input.length)] = (byte) random.nextInt();
      targets.feed(input);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "ab, ..",
    "ab/neighbour, ../neighbour",
    "ab/neighbour, cd/neighbour",
    "ab/neighbour, ab/../../new"
  })
  void aNameThatCouldLeadOutOfTheOutputIsRefused(String name, String other) throws IOException {
    PipelineFuzzTargets targets = targets(PipelineFuzzTargets.Form.OUTPUTS);
    String sample = new String(targets.sample(), StandardCharsets.ISO_8859_1);
    assertThat(targets.feed(sample.replace(name, other).getBytes(StandardCharsets.ISO_8859_1)))
        .isFalse();
  }

  /** Jazzer is on the class path in the profile "long". */
  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  @ParameterizedTest
  @EnumSource
  void jazzerFindsNoInputThatBreaksAReader(PipelineFuzzTargets.Form form) throws IOException {
    Path corpus = Files.createDirectory(temp.resolve("corpus"));
    Files.write(corpus.resolve("sample"), targets(form).sample());
    // Jazzer reads every class on its path into the heap.
    String classPath =
        Arrays.stream(ChildJvm.CLASS_PATH.split(File.pathSeparator, -1))
            .filter(
                entry ->
                    !entry.endsWith(".jar")
                        || entry.matches(
                            ".*(jazzer|kryo|minlog|objenesis|reflectasm|ow2|codec|assertj).*"))
            .collect(Collectors.joining(File.pathSeparator));
    ProcessBuilder jazzer =
        ChildJvm.java(
            "-Xmx256m",
            "-Dfuzz.target=" + form,
            "-Dfuzz.directory=" + temp.resolve("work"),
            "-cp",
            classPath,
            "com.code_intelligence.jazzer.Jazzer",
            "--target_class=" + PipelineFuzzTargets.class.getName(),
            "--instrumentation_includes=dev.memostore.internal.storage.**:dev.memostore.internal.call.pipeline.**:dev.memostore.internal.entry.**",
            "-seed=1",
            "-runs=100000",
            "-timeout=30",
            corpus);
    assertThat(ChildJvm.run(jazzer.directory(temp.toFile())).succeeded().err())
        .contains("Done 100000 runs");
  }
}
