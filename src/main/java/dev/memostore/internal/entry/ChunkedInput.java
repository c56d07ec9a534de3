package dev.memostore.internal.entry;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A stream whose bytes arrive, and are checked, a chunk at a time. */
public abstract class ChunkedInput extends InputStream {
  private ByteBuffer chunk = ByteBuffer.allocate(0);

  /** The next chunk, which may be empty; null at the end. */
  protected abstract @Nullable ByteBuffer nextChunk() throws IOException;

  @Override
  public final int read() throws IOException {
    return fill() ? chunk.get() & 0xff : -1;
  }

  @Override
  public final int read(byte[] into, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, into.length);
    if (length > 0 && !fill()) {
      return -1;
    }
    int count = Math.min(length, chunk.remaining());
    chunk.get(into, offset, count);
    return count;
  }

  @Override
  public int available() {
    return chunk.remaining();
  }

  private boolean fill() throws IOException {
    while (!chunk.hasRemaining()) {
      ByteBuffer next = nextChunk();
      if (next == null) {
        return false;
      }
      chunk = next;
    }
    return true;
  }
}
