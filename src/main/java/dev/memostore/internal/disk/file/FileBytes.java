package dev.memostore.internal.disk.file;

import java.nio.ByteBuffer;

/**
 * The content of a file that never changes, for many threads. A failed read is an InternalError.
 */
public interface FileBytes {
  int limit();

  byte get(int at);

  int getInt(int at);

  long getLong(int at);

  void get(int at, byte[] into, int offset, int length);

  /** A memory map, or any other buffer. */
  record InBuffer(ByteBuffer buffer) implements FileBytes {
    @Override
    public int limit() {
      return buffer.limit();
    }

    @Override
    public byte get(int at) {
      return buffer.get(at);
    }

    @Override
    public int getInt(int at) {
      return buffer.getInt(at);
    }

    @Override
    public long getLong(int at) {
      return buffer.getLong(at);
    }

    @Override
    public void get(int at, byte[] into, int offset, int length) {
      buffer.get(at, into, offset, length);
    }
  }
}
