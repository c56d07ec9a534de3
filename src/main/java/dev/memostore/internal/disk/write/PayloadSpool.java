package dev.memostore.internal.disk.write;

import dev.memostore.internal.disk.blob.BlobFile;
import dev.memostore.internal.disk.blob.PartFile;
import dev.memostore.internal.disk.table.Item;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Payload;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Receives a payload: in memory while it is small, then in a blob. Not thread-safe. */
public final class PayloadSpool extends OutputStream {
  /** Starts the blob, under the store's lock. */
  interface Spill {
    PartFile start() throws IOException;
  }

  final Header header;
  final boolean note;
  private final long maxSize;
  private final Spill spill;
  private byte[] buffer = new byte[256];
  private int buffered;
  private long size;
  private @Nullable PartFile part;

  /** Kept, because a serializer may wrap or swallow what this stream throws. */
  private @Nullable IOException failure;

  PayloadSpool(Header header, boolean note, long maxSize, Spill spill) {
    this.header = header;
    this.note = note;
    this.maxSize = maxSize;
    this.spill = spill;
  }

  /** Returns false if the payload is too large, as soon as that is clear. */
  public boolean fill(Payload payload) throws IOException {
    try {
      payload.writeTo(this);
    } catch (IOException | RuntimeException e) {
      if (size <= maxSize) {
        throw e;
      }
    }
    if (size > maxSize || (size > Item.MAX_INLINE && BlobFile.footprint(size) > maxSize)) {
      return false;
    }
    if (failure != null) {
      throw failure;
    }
    if (size > Item.MAX_INLINE) {
      drain().sync();
    }
    return true;
  }

  /** Under the store's lock: publishes the blob, if any, and returns what stands for it. */
  Item finish(int function, float inflation) throws IOException {
    if (part == null) {
      return Item.inline(header, note, function, inflation, buffer, buffered);
    }
    part.publish();
    return Item.blob(header, note, function, inflation, part.id, size);
  }

  public void discard() {
    if (part != null) {
      part.discard();
    }
  }

  @Override
  public void write(int value) throws IOException {
    admit(1);
    makeRoom(1);
    buffer[buffered++] = (byte) value;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    admit(length);
    for (int done = 0; done < length; ) {
      int count = makeRoom(length - done);
      System.arraycopy(bytes, offset + done, buffer, buffered, count);
      buffered += count;
      done += count;
    }
  }

  private void admit(int length) throws IOException {
    size += length;
    if (size > maxSize) {
      throw new IOException("The result is larger than the store's limit.");
    }
  }

  /** Returns how many of the wanted bytes now fit: at least one. */
  private int makeRoom(int wanted) throws IOException {
    if (buffered == BlobFile.CHUNK) {
      drain();
    }
    int count = Math.min(wanted, BlobFile.CHUNK - buffered);
    int needed = buffered + count + Integer.BYTES;
    if (needed > buffer.length) {
      buffer = Arrays.copyOf(buffer, Math.max(needed, 2 * buffer.length));
    }
    return count;
  }

  private PartFile drain() throws IOException {
    try {
      if (part == null) {
        part = spill.start();
      }
      part.append(buffer, buffered);
      buffered = 0;
      return part;
    } catch (IOException e) {
      failure = e;
      throw e;
    }
  }
}
