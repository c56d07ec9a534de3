package dev.memostore.internal.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.entry.Payload;
import dev.memostore.internal.entry.Seal;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Objects;
import java.util.zip.CRC32C;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * The outside of an archive.
 *
 * <pre>
 * "memostore archive\n"   18 bytes
 * version                 1 byte: 1
 * sealed                  1 byte: 0 or 1
 * salt, check             16 and 32 bytes, if sealed
 * CRC32C of the above     4 bytes
 * the frames              gzip, inside one sealed message if sealed
 * </pre>
 */
final class ArchiveEnvelope {
  private static final byte[] MAGIC = "memostore archive\n".getBytes(UTF_8);
  private static final int VERSION = 1;

  private static final int BUFFER = 1 << 16;

  private ArchiveEnvelope() {}

  static void write(OutputStream out, @Nullable String secret, Payload frames) throws IOException {
    ByteArrayOutputStream head = new ByteArrayOutputStream();
    head.write(MAGIC);
    head.write(VERSION);
    head.write(secret == null ? 0 : 1);
    Payload body = plain -> compress(frames, plain);
    if (secret != null) {
      byte[] lock = Seal.newLock(secret);
      head.write(lock);
      body = Objects.requireNonNull(Seal.unlock(secret, lock)).seal(MAGIC, body);
    }
    head.writeTo(out);
    new DataOutputStream(out).writeInt(crcOf(head.toByteArray()));
    body.writeTo(out);
  }

  private static void compress(Payload frames, OutputStream out) throws IOException {
    try (OutputStream gzip = new BufferedOutputStream(new QuickGzip(out), BUFFER)) {
      frames.writeTo(gzip);
    }
  }

  /** Results are often incompressible, so speed comes first. Leaves its target open. */
  private static final class QuickGzip extends GZIPOutputStream {
    QuickGzip(OutputStream out) throws IOException {
      super(out, BUFFER);
      def.setLevel(Deflater.BEST_SPEED);
    }

    @Override
    public void close() throws IOException {
      try {
        finish();
      } finally {
        def.end();
      }
    }
  }

  /**
   * Returns the frames. A secret demands a sealed archive, or anyone could swap in an unsealed one.
   *
   * @throws Refusal if it is not the kind of archive that the caller expects
   */
  static InputStream open(InputStream file, @Nullable String secret) throws IOException {
    DataInputStream in = new DataInputStream(file);
    if (!Arrays.equals(in.readNBytes(MAGIC.length), MAGIC)) {
      throw new WrongArchiveException(
          "it is not a memostore archive. Name a file that export wrote.");
    }
    int version = in.readUnsignedByte();
    if (version > VERSION) {
      throw new WrongArchiveException(
          "it has format "
              + version
              + ", and this version reads format "
              + VERSION
              + ". Upgrade memostore.");
    }
    int sealed = in.readUnsignedByte();
    byte[] lock = in.readNBytes(sealed == 0 ? 0 : Seal.LOCK_BYTES);
    if (in.readInt() != crcOf(MAGIC, new byte[] {(byte) version, (byte) sealed}, lock)) {
      throw new IOException("its head fails its checksum");
    }
    InputStream body = in;
    if (sealed != 0) {
      if (secret == null) {
        throw new WrongArchiveException("it is sealed. Import it with its secret.");
      }
      Seal seal = Seal.unlock(secret, lock);
      if (seal == null) {
        throw new WrongArchiveException("it was sealed with another secret. Give that one.");
      }
      body = seal.open(MAGIC, in);
    } else if (secret != null) {
      throw new WrongArchiveException(
          "it is not sealed, so anyone could have written it, and reading its results can run code."
              + " If you trust its source, use importTrusted or --trust.");
    }
    return new BufferedInputStream(new GZIPInputStream(body, BUFFER), BUFFER);
  }

  /** The archive may be whole, and still cannot be imported like this. */
  static final class WrongArchiveException extends IOException {
    private static final long serialVersionUID = 1L;

    WrongArchiveException(String whyAndFix) {
      super(whyAndFix);
    }
  }

  static int crcOf(byte[]... parts) {
    CRC32C crc = new CRC32C();
    for (byte[] part : parts) {
      crc.update(part);
    }
    return (int) crc.getValue();
  }
}
