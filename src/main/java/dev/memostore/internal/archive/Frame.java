package dev.memostore.internal.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * One checked piece of an archive: a kind byte, a 4-byte length, the bytes, and a CRC32C of kind
 * and bytes. An entry is {@code H D* (E | X)}, and {@code Z} ends the archive. Nothing in it names
 * a file, so nothing can be written outside the store.
 */
final class Frame {
  /**
   * The key; revision, createdAt, computeNanos and expiresAt, 8 bytes each; the function in UTF-8.
   */
  static final byte HEADER = 'H';

  /** A piece of the payload. */
  static final byte DATA = 'D';

  static final byte ENTRY_END = 'E';

  /** Ends an entry that turned out to be unreadable while it was exported. */
  static final byte ENTRY_VOID = 'X';

  static final byte ARCHIVE_END = 'Z';

  static final int LONGEST = 1 << 16;
  private static final int FIXED_HEADER_BYTES = Key.BYTES + 4 * Long.BYTES;

  final byte kind;
  final byte[] bytes;

  Frame(byte kind, byte[] bytes) {
    this.kind = kind;
    this.bytes = bytes;
  }

  static Frame of(byte kind) {
    return new Frame(kind, new byte[0]);
  }

  static Frame of(Header header) {
    byte[] function = header.function().getBytes(UTF_8);
    ByteBuffer bytes =
        header.key().write(ByteBuffer.allocate(FIXED_HEADER_BYTES + function.length));
    bytes.putLong(header.revision()).putLong(header.createdAt()).putLong(header.computeNanos());
    return new Frame(HEADER, bytes.putLong(header.expiresAt()).put(function).array());
  }

  Header header() throws IOException {
    if (kind != HEADER || bytes.length <= FIXED_HEADER_BYTES) {
      throw new IOException("an entry has no header");
    }
    ByteBuffer in = ByteBuffer.wrap(bytes);
    String function =
        new String(bytes, FIXED_HEADER_BYTES, bytes.length - FIXED_HEADER_BYTES, UTF_8);
    return new Header(
        Key.read(in), function, in.getLong(), in.getLong(), in.getLong(), in.getLong());
  }

  void write(DataOutputStream out) throws IOException {
    out.writeByte(kind);
    out.writeInt(bytes.length);
    out.write(bytes);
    out.writeInt(Envelope.crcOf(new byte[] {kind}, bytes));
  }

  static Frame read(DataInputStream in) throws IOException {
    byte kind = in.readByte();
    int length = in.readInt();
    if (length < 0 || length > LONGEST) {
      throw new IOException("a frame has an impossible length");
    }
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    if (in.readInt() != Envelope.crcOf(new byte[] {kind}, bytes)) {
      throw new IOException("a frame fails its checksum");
    }
    return new Frame(kind, bytes);
  }
}
