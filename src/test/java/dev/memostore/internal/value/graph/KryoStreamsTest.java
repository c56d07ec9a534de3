package dev.memostore.internal.value.graph;

import static org.assertj.core.api.Assertions.assertThat;

import com.esotericsoftware.kryo.io.Output;
import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The profile {@code ecosystem} runs this with Kryo 4 too. */
class KryoStreamsTest {
  @ParameterizedTest
  @CsvSource({"32, 32, 61", "33, 34, a2", "62, 63, bf", "63, 65, c001", "64, 66, c101"})
  void longerAsciiStartsWithItsLength(int length, int size, String start) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (Output out = KryoStreams.output(bytes, 16)) {
      out.writeString("a".repeat(length));
    }
    assertThat(HexFormat.of().formatHex(bytes.toByteArray())).startsWith(start).hasSize(2 * size);
    assertThat(KryoStreams.input(bytes.toByteArray(), 0, size).readString())
        .isEqualTo("a".repeat(length));
  }
}
