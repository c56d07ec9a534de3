package bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.esotericsoftware.kryo.Kryo;
import com.esotericsoftware.kryo.io.Input;
import com.esotericsoftware.kryo.io.Output;
import dev.memostore.Memo0;
import dev.memostore.Memo1;
import dev.memostore.MemoStore;
import dev.memostore.Named;
import java.io.IOException;
import java.io.InputStream;
import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import net.jpountz.lz4.LZ4Factory;
import org.apache.commons.codec.digest.DigestUtils;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/** Keying and restoring 256 MB arrays and a million records. The files are in the page cache. */
@BenchmarkMode(Mode.SingleShotTime)
@Warmup(iterations = 3)
@Measurement(iterations = 5)
public class LargeValues {
  static final int BYTES = 256 << 20;

  public record Trade(long id, double price, int quantity, String symbol) {}

  static double[] doubles() {
    return new SplittableRandom(1).doubles(BYTES / Double.BYTES).toArray();
  }

  static List<Trade> trades() {
    SplittableRandom random = new SplittableRandom(1);
    List<Trade> trades = new ArrayList<>();
    for (int i = 0; i < 1_000_000; i++) {
      trades.add(
          new Trade(
              random.nextLong(),
              random.nextDouble(),
              random.nextInt(),
              Integer.toString(random.nextInt(1 << 30), 36)));
    }
    return trades;
  }

  /** A store that has computed one result, and must serve all the rest as hits. */
  public abstract static class Filled {
    MemoStore store;

    Named open() throws IOException {
      store =
          MemoStore.builder(Data.empty("large")).threshold(Duration.ZERO).maxMemoryBytes(0).open();
      return store.named("large");
    }

    @TearDown
    public void close() {
      Data.expect("misses", store.stats().misses(), 1);
      store.close();
    }
  }

  @State(Scope.Benchmark)
  public static class Arguments extends Filled {
    @Param("byte")
    public String type;

    byte[] bytes = new byte[BYTES];
    Object array;
    Memo1<Object, Integer> length;

    @Setup
    public void fill() throws IOException {
      new SplittableRandom(1).nextBytes(bytes);
      array = type.equals("byte") ? bytes : doubles();
      length = open().function(Array::getLength);
      length.apply(array);
    }
  }

  @Benchmark
  public Integer key(Arguments arguments) {
    return arguments.length.apply(arguments.array);
  }

  @Benchmark
  public byte[] sha1(Arguments arguments) {
    return DigestUtils.sha1(arguments.bytes);
  }

  @State(Scope.Benchmark)
  public static class Doubles extends Filled {
    Memo0<double[]> stored;
    Path file;

    @Setup
    public void fill() throws IOException {
      stored = open().function0(LargeValues::doubles);
      ByteBuffer bytes = ByteBuffer.allocate(BYTES);
      bytes.asDoubleBuffer().put(stored.get());
      file = Files.write(Data.empty("plain").resolve("doubles"), bytes.array());
    }
  }

  @Benchmark
  public double[] restoreDoubles(Doubles doubles) {
    return doubles.stored.get();
  }

  /**
   * In pieces, which is faster than {@code readAllBytes}: that copies through a buffer as large.
   */
  @Benchmark
  public byte[] readFile(Doubles doubles) throws IOException {
    byte[] bytes = new byte[BYTES];
    try (InputStream in = Files.newInputStream(doubles.file)) {
      for (int at = 0; at < BYTES; ) {
        at += in.read(bytes, at, Math.min(1 << 18, BYTES - at));
      }
    }
    return bytes;
  }

  /** Would compression pay? This is the sample documents over and over, already in memory. */
  @State(Scope.Benchmark)
  public static class Compressed {
    static final int BLOCK = 1 << 15;
    final LZ4Factory lz4 = LZ4Factory.safeInstance();
    byte[] block;

    @Setup
    public void compress() throws IOException {
      Path documents = Path.of("data", "documents");
      String text =
          Files.readString(documents.resolve("harbour-draft.txt"))
              + Files.readString(documents.resolve("bakery-draft.txt"));
      block = lz4.fastCompressor().compress(Arrays.copyOf(text.getBytes(UTF_8), BLOCK));
    }
  }

  @Benchmark
  public byte[] lz4(Compressed compressed) {
    byte[] bytes = new byte[BYTES];
    for (int at = 0; at < BYTES; at += Compressed.BLOCK) {
      compressed
          .lz4
          .safeDecompressor()
          .decompress(compressed.block, 0, compressed.block.length, bytes, at);
    }
    return bytes;
  }

  @State(Scope.Benchmark)
  public static class Trades extends Filled {
    final Kryo kryo = new Kryo();
    Memo0<List<Trade>> stored;
    Path file;

    @Setup
    public void fill() throws IOException {
      stored = open().function0(LargeValues::trades);
      kryo.register(ArrayList.class);
      kryo.register(Trade.class);
      file = Data.empty("plain").resolve("trades");
      try (Output out = new Output(Files.newOutputStream(file), 1 << 16)) {
        kryo.writeClassAndObject(out, stored.get());
      }
    }
  }

  @Benchmark
  public List<Trade> restoreTrades(Trades trades) {
    return trades.stored.get();
  }

  @Benchmark
  public Object kryo(Trades trades) throws IOException {
    try (Input in = new Input(Files.newInputStream(trades.file), 1 << 16)) {
      return trades.kryo.readClassAndObject(in);
    }
  }
}
