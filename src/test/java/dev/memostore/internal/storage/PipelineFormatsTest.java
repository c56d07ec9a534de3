package dev.memostore.internal.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.internal.call.pipeline.StreamFormat;
import dev.memostore.internal.value.ValueCodec;
import dev.memostore.testing.Jazzer;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.TimeUnit;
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

  @Tag("long")
  @Timeout(value = 10, unit = TimeUnit.MINUTES)
  @ParameterizedTest
  @EnumSource
  void jazzerFindsNoInputThatBreaksAReader(PipelineFuzzTargets.Form form) throws IOException {
    Jazzer.run(
        PipelineFuzzTargets.class,
        form.name(),
        List.of(targets(form).sample()),
        100_000,
        temp,
        "storage.",
        "call.pipeline.",
        "entry.");
  }
}
