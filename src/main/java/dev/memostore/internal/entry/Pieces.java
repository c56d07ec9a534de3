package dev.memostore.internal.entry;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Parts of a payload that others follow. */
public final class Pieces {
  private static final int LONGEST = 0xffff;

  private Pieces() {}

  /** Copies exactly so many bytes. */
  public static void copy(InputStream in, OutputStream out, long length) throws IOException {
    byte[] buffer = new byte[(int) Math.min(length, LONGEST)];
    for (long left = length; left > 0; ) {
      int count = in.read(buffer, 0, (int) Math.min(left, buffer.length));
      if (count < 0) {
        throw new EOFException("a part of the payload ends early");
      }
      out.write(buffer, 0, count);
      left -= count;
    }
  }

  /**
   * Writes a part whose length is not known beforehand: pieces that each start with theirs, and
   * then an empty one.
   */
  public static void write(Payload part, DataOutputStream out) throws IOException {
    part.writeTo(
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
          }

          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            for (int done = 0; done < length; done += LONGEST) {
              int count = Math.min(LONGEST, length - done);
              out.writeShort(count);
              out.write(bytes, offset + done, count);
            }
          }
        });
    out.writeShort(0);
  }

  /** The part that {@link #write} wrote. */
  public static InputStream read(DataInputStream in) {
    return new ChunkedInput() {
      private boolean hasEnded;

      @Override
      protected @Nullable ByteBuffer nextChunk() throws IOException {
        byte[] piece = new byte[hasEnded ? 0 : in.readUnsignedShort()];
        in.readFully(piece);
        hasEnded = piece.length == 0;
        return hasEnded ? null : ByteBuffer.wrap(piece);
      }
    };
  }
}
