package dev.memostore.internal.call.pipeline;

import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.value.Immutables;
import dev.memostore.internal.value.ValueCodec;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * A stream's elements in a payload, as docs/format.md describes them: batches, and an end that
 * counts them.
 */
public final class StreamFormat {
  private static final int TAG = 'T';
  private static final int MOST_ELEMENTS = 1024;
  private static final int MOST_HEAP_BYTES = 256 * 1024;

  private StreamFormat() {}

  /**
   * Stands for the first batches of a stream: how many elements they hold, and the checksum of
   * their bytes.
   */
  public record Prefix(long count, long checksum) {
    public static final Prefix NONE = new Prefix(0, 0);
  }

  /**
   * Where a batch ends depends on the elements alone, so that a stream which is made again has the
   * same bytes.
   */
  public static final class Writer {
    private final DataOutputStream out;
    private final ValueCodec codec;
    private final ClassLoader loader;
    private final List<@Nullable Object> waiting = new ArrayList<>();
    private final CRC32C checksum = new CRC32C();
    private long waitingBytes;
    private long count;

    public Writer(OutputStream out, ValueCodec codec, ClassLoader loader) {
      this.out = new DataOutputStream(out);
      this.codec = codec;
      this.loader = loader;
    }

    /**
     * An element that can change is written at once: its consumer may change it, or its producer
     * use it again.
     */
    public void add(@Nullable Object element) throws IOException {
      long size = Immutables.sizeIfImmutable(element);
      if (size < 0) {
        flush();
      }
      waiting.add(element);
      waitingBytes += size;
      if (size < 0 || waiting.size() == MOST_ELEMENTS || waitingBytes >= MOST_HEAP_BYTES) {
        flush();
      }
    }

    /** Ends the batch. */
    public void flush() throws IOException {
      if (waiting.isEmpty()) {
        return;
      }
      int elements = waiting.size();
      Object value = elements == 1 ? waiting.get(0) : waiting.toArray();
      waiting.clear();
      waitingBytes = 0;
      ByteArrayOutputStream buffer = new ByteArrayOutputStream();
      codec.write(value, buffer, loader);
      byte[] bytes = buffer.toByteArray();
      start(elements);
      out.writeInt(bytes.length);
      out.write(bytes);
      checksum.update(bytes);
      count += elements;
    }

    private void start(int elements) throws IOException {
      if (count == 0) {
        out.write(TAG);
      }
      out.writeShort(elements);
    }

    public void finish() throws IOException {
      flush();
      start(0);
      out.writeLong(count);
    }

    /** Of the batches that have ended. */
    public Prefix prefix() {
      return new Prefix(count, checksum.getValue());
    }
  }

  /**
   * Reads what a {@link Writer} wrote. Anything else, and a missing end, is an {@link IOException}.
   */
  public static final class Reader {
    private final DataInputStream in;
    private final ValueCodec codec;
    private final ClassLoader loader;
    private final CRC32C checksum = new CRC32C();
    private long count;

    public Reader(InputStream in, ValueCodec codec, ClassLoader loader) throws IOException {
      this.in = new DataInputStream(in);
      this.codec = codec;
      this.loader = loader;
      check(in.read() == TAG);
    }

    /** Empty at the end. */
    public List<?> nextBatch() throws IOException {
      int elements = in.readUnsignedShort();
      if (elements == 0) {
        check(in.readLong() == count && in.read() < 0);
        return List.of();
      }
      int length = in.readInt();
      // Grows with what is there, so a false length allocates nothing.
      byte[] bytes = in.readNBytes(Math.max(0, length));
      check(bytes.length == length);
      Object value = codec.read(bytes, 0, length, loader);
      List<?> batch =
          elements == 1
              ? Collections.singletonList(value)
              : value instanceof Object[] all ? Arrays.asList(all) : List.of();
      check(batch.size() == elements);
      checksum.update(bytes);
      count += elements;
      return batch;
    }

    /** Of the batches that were returned. */
    public Prefix prefix() {
      return new Prefix(count, checksum.getValue());
    }
  }

  private static void check(boolean holds) throws DamageException {
    if (!holds) {
      throw new DamageException("its elements are not in the form of a stream");
    }
  }
}
