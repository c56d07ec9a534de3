package dev.memostore.internal.disk.file;

import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;

/** Reads each value with a system call, where the file cannot be mapped. Needs no heap. */
final class UnmappedBytes implements FileBytes {
  final IOException mapFailure;
  private final OpenFile file;
  private final int limit;

  UnmappedBytes(OpenFile file, int limit, IOException mapFailure) {
    this.file = file;
    this.limit = limit;
    this.mapFailure = mapFailure;
  }

  @Override
  public int limit() {
    return limit;
  }

  @Override
  public byte get(int at) {
    return read(at, 1).get();
  }

  @Override
  public int getInt(int at) {
    return read(at, Integer.BYTES).getInt();
  }

  @Override
  public long getLong(int at) {
    return read(at, Long.BYTES).getLong();
  }

  @Override
  public synchronized void get(int at, byte[] into, int offset, int length) {
    try {
      if (file.read(at, into, offset, length) != length) {
        throw new EOFException("The file was cut short.");
      }
    } catch (IOException e) {
      // What a map would throw, so that callers handle one kind of failure.
      throw new InternalError(e);
    }
  }

  private ByteBuffer read(int at, int length) {
    byte[] bytes = new byte[length];
    get(at, bytes, 0, length);
    return ByteBuffer.wrap(bytes);
  }
}
