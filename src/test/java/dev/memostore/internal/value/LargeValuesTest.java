package dev.memostore.internal.value;

import static dev.memostore.internal.value.RoundTrip.CODEC;
import static dev.memostore.internal.value.RoundTrip.LOADER;
import static dev.memostore.internal.value.RoundTrip.bytes;
import static org.assertj.core.api.Assertions.assertThat;

import dev.memostore.testing.ChildJvm;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LargeValuesTest {
  @TempDir Path dir;

  @Test
  void anArrayOfArraysIsStreamedBothWaysWithLittleHeap() {
    stream(128, 24);
  }

  @Test
  @Tag("long")
  void threeGigabytesNeedUnder64MegabytesMore() {
    stream(3 << 10, 64);
  }

  private void stream(int megabytes, int spare) {
    // A small young generation, so that the value can fill nearly all of the heap.
    ProcessBuilder command = ChildJvm.command(Job.class, dir.resolve("value"), megabytes);
    command.command().addAll(1, List.of("-Xmx" + (megabytes + spare) + "m", "-Xmn4m"));
    assertThat(ChildJvm.run(command).succeeded().lines()).containsExactly("rows " + 4 * megabytes);
  }

  static final class Job {
    private static final int ROW = 1 << 15;

    public static void main(String[] args) throws IOException {
      Path file = Path.of(args[0]);
      write(file, 4 * Integer.parseInt(args[1]));
      try (InputStream in = Files.newInputStream(file)) {
        double[][] rows = (double[][]) CODEC.read(in, LOADER);
        long intact = IntStream.range(0, rows.length).filter(i -> rows[i][ROW - 1] == i).count();
        System.out.println("rows " + intact);
      }
    }

    private static void write(Path file, int count) throws IOException {
      double[][] rows = new double[count][ROW];
      for (int i = 0; i < count; i++) {
        rows[i][ROW - 1] = i;
      }
      try (OutputStream out = Files.newOutputStream(file)) {
        CODEC.write(rows, out, LOADER);
      }
    }
  }

  @Test
  void valuesPastEveryBufferComeBackEqual() throws IOException {
    List<Object> records =
        IntStream.range(0, 100_000).<Object>mapToObj(i -> new Samples.Item("item " + i)).toList();
    Object[] values = {
      new Random(1).doubles(300_000).toArray(),
      "\u20ac".repeat(100_000),
      new byte[200_000],
      records,
      records.get(99_999)
    };
    for (Object value : List.of(values[0], values[1], values[2], values)) {
      Object copy = CODEC.read(new ByteArrayInputStream(bytes(value)), LOADER);
      assertThat(Objects.deepEquals(copy, value)).isTrue();
    }
  }
}
