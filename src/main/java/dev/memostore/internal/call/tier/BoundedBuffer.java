package dev.memostore.internal.call.tier;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;

/** Collects bytes up to a limit, and ends the serialization that would pass it. */
final class BoundedBuffer extends OutputStream {
  private final int limit;
  private byte[] bytes = new byte[256];
  private int size;

  /** The limit was reached. */
  static final class Full extends IOException {
    private static final long serialVersionUID = 1L;
  }

  BoundedBuffer(int limit) {
    this.limit = limit;
  }

  @Override
  public void write(int b) throws Full {
    makeRoom(1);
    bytes[size++] = (byte) b;
  }

  @Override
  public void write(byte[] from, int offset, int length) throws Full {
    makeRoom(length);
    System.arraycopy(from, offset, bytes, size, length);
    size += length;
  }

  private void makeRoom(int more) throws Full {
    if (more > limit - size) {
      throw new Full();
    }
    if (more > bytes.length - size) {
      bytes = Arrays.copyOf(bytes, (int) Math.min(limit, Math.max(2L * bytes.length, size + more)));
    }
  }

  int size() {
    return size;
  }

  byte[] toByteArray() {
    return Arrays.copyOf(bytes, size);
  }
}
