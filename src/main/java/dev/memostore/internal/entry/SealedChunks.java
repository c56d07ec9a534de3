package dev.memostore.internal.entry;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.UnaryOperator;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * A sealed message: AES-256-GCM in chunks.
 *
 * <pre>
 * 1 byte    format version, 1
 * 24 bytes  random
 * chunks    65,536 encrypted bytes and a 16-byte tag each; the last has fewer, possibly none
 * </pre>
 *
 * Each message has a key of its own, derived from its random bytes, so nonces only need to differ
 * within it. A chunk's nonce is its number (8 bytes, big-endian), then 1 for the last chunk or else
 * 0 (4 bytes): a chunk cannot be moved, and a message cannot be cut short.
 */
final class SealedChunks {
  private static final int VERSION = 1;
  private static final int RANDOM = 24;
  private static final int CHUNK = 1 << 16;
  private static final int TAG = 16;

  /** Buffers start small, as most entries are. */
  private static final int FIRST_BUFFER = 512;

  private final Cipher cipher;
  private final SecretKeySpec key;
  private long next;

  private SealedChunks(byte[] key) throws IOException {
    this.key = new SecretKeySpec(key, "AES");
    try {
      cipher = Cipher.getInstance("AES/GCM/NoPadding");
    } catch (GeneralSecurityException e) {
      throw new IOException("this JVM lacks AES-GCM", e);
    }
  }

  /** {@code keys} maps a message's random bytes to its key. */
  static Payload seal(UnaryOperator<byte[]> keys, Payload plain) {
    return out -> {
      byte[] random = new byte[RANDOM];
      Writer.RANDOMNESS.nextBytes(random);
      out.write(VERSION);
      out.write(random);
      Writer writer = new Writer(new SealedChunks(keys.apply(random)), out);
      plain.writeTo(writer);
      writer.emit();
    };
  }

  static InputStream open(UnaryOperator<byte[]> keys, InputStream sealed) {
    return new Reader(keys, sealed);
  }

  static long sealedSize(long plainSize) {
    return 1 + RANDOM + plainSize + (plainSize / CHUNK + 1) * TAG;
  }

  static long plainSize(long sealedSize) {
    long chunks = sealedSize - 1 - RANDOM;
    return Math.max(0, chunks - (chunks / (CHUNK + TAG) + 1) * TAG);
  }

  /** Transforms the next chunk in place, and returns its new length. */
  private int transform(int mode, byte[] chunk, int length, boolean last) throws IOException {
    byte[] nonce = ByteBuffer.allocate(12).putLong(next++).putInt(last ? 1 : 0).array();
    try {
      cipher.init(mode, key, new GCMParameterSpec(TAG * Byte.SIZE, nonce));
      return cipher.doFinal(chunk, 0, length, chunk, 0);
    } catch (AEADBadTagException e) {
      throw new BrokenSealException();
    } catch (GeneralSecurityException e) {
      throw new IOException("AES-GCM failed", e);
    }
  }

  private static final class Writer extends OutputStream {
    static final SecureRandom RANDOMNESS = new SecureRandom();

    private final SealedChunks chunks;
    private final OutputStream out;
    private byte[] buffer = new byte[FIRST_BUFFER];
    private int length;
    private boolean ended;

    Writer(SealedChunks chunks, OutputStream out) {
      this.chunks = chunks;
      this.out = out;
    }

    @Override
    public void write(int b) throws IOException {
      write(new byte[] {(byte) b}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int count) throws IOException {
      Objects.checkFromIndexSize(offset, count, bytes.length);
      for (int done = 0; done < count; ) {
        requireOpen();
        int step = Math.min(count - done, CHUNK - length);
        if (length + step + TAG > buffer.length) {
          buffer = Arrays.copyOf(buffer, Math.min(CHUNK, 2 * (length + step)) + TAG);
        }
        System.arraycopy(bytes, offset + done, buffer, length, step);
        length += step;
        done += step;
        if (length == CHUNK) {
          emit();
        }
      }
    }

    void emit() throws IOException {
      requireOpen();
      boolean last = length < CHUNK;
      // Stays set if the write fails, so that a payload that carries on cannot complete the
      // message.
      ended = true;
      out.write(buffer, 0, chunks.transform(Cipher.ENCRYPT_MODE, buffer, length, last));
      length = 0;
      ended = last;
    }

    private void requireOpen() throws IOException {
      if (ended) {
        throw new IOException("the sealed stream has ended or failed");
      }
    }
  }

  private static final class Reader extends ChunkedInput {
    private final UnaryOperator<byte[]> keys;
    private final InputStream in;
    private @Nullable SealedChunks chunks;
    private @Nullable IOException failure;
    private byte[] buffer = new byte[FIRST_BUFFER];

    private boolean last;

    Reader(UnaryOperator<byte[]> keys, InputStream in) {
      this.keys = keys;
      this.in = in;
    }

    @Override
    protected @Nullable ByteBuffer nextChunk() throws IOException {
      if (failure != null) {
        throw failure;
      }
      try {
        return last ? null : readChunk();
      } catch (IOException e) {
        failure = e;
        throw e;
      }
    }

    private ByteBuffer readChunk() throws IOException {
      if (chunks == null) {
        int version = in.read();
        byte[] random = in.readNBytes(RANDOM);
        if (version != VERSION || random.length < RANDOM) {
          throw new BrokenSealException();
        }
        chunks = new SealedChunks(keys.apply(random));
      }
      int length = in.readNBytes(buffer, 0, buffer.length);
      while (length == buffer.length && length < CHUNK + TAG) {
        buffer = Arrays.copyOf(buffer, Math.min(CHUNK + TAG, 8 * length));
        length += in.readNBytes(buffer, length, buffer.length - length);
      }
      if (length < TAG) {
        throw new BrokenSealException();
      }
      last = length < CHUNK + TAG;
      return ByteBuffer.wrap(
          buffer, 0, chunks.transform(Cipher.DECRYPT_MODE, buffer, length, last));
    }

    @Override
    public void close() throws IOException {
      in.close();
    }
  }
}
