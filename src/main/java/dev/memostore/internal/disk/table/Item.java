package dev.memostore.internal.disk.table;

import dev.memostore.internal.disk.blob.BlobFile;
import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import org.jspecify.annotations.Nullable;

/**
 * A result or a note, in the bytes that the journal and the tables both hold:
 *
 * <pre>
 * key  flags  function  revision  createdAt  computeNanos  [expiresAt]  inflation
 * payload | blob id, payload length
 * CRC32C of all that
 * </pre>
 */
public final class Item {
  /** A longer payload goes to a blob. */
  public static final int MAX_INLINE = 32 * 1024;

  static final int MAX_BYTES = MAX_INLINE + 128;

  private static final int NOTE = 1;
  private static final int BLOB = 2;
  private static final int EXPIRES = 4;

  /** What a table spends on an item besides its bytes: two offsets, a node size, and its uses. */
  private static final int TABLE_OVERHEAD = 9 + UseFile.BYTES_PER_ENTRY;

  public final byte[] bytes;
  public final Key key;
  public final int function;

  /** The store's inflation when the item was written; see {@code EvictionPolicy}. */
  public final float inflation;

  /** The length of the payload. */
  public final long size;

  public final long blobId;
  private final int flags;
  private final long revision;
  private final long createdAt;
  private final long computeNanos;
  private final long expiresAt;
  private final int payloadStart;

  private Item(byte[] bytes) throws DamageException {
    this.bytes = bytes;
    FieldDecoder in = new FieldDecoder(bytes, 0, bytes.length - Integer.BYTES);
    key = in.key();
    flags = in.int8();
    function = in.varintUpTo(Integer.MAX_VALUE);
    revision = in.int64();
    createdAt = in.varint();
    computeNanos = in.varint();
    expiresAt = (flags & EXPIRES) == 0 ? Header.NEVER : in.varint();
    inflation = Float.intBitsToFloat(in.int32());
    blobId = isBlob() ? in.int64() : 0;
    size = isBlob() ? in.varint() : in.remaining();
    payloadStart = in.position();
    if (size < 0) {
      throw new DamageException("a payload has a negative length");
    }
  }

  /** Returns null if the bytes are damaged. */
  public static @Nullable Item parse(byte[] bytes) {
    int end = bytes.length - Integer.BYTES;
    if (end < Key.BYTES
        || bytes.length > MAX_BYTES
        || FieldEncoder.checksum(bytes, 0, end) != FieldDecoder.int32At(bytes, end)) {
      return null;
    }
    try {
      return new Item(bytes);
    } catch (DamageException e) {
      return null;
    }
  }

  public static Item inline(
      Header header, boolean note, int function, float inflation, byte[] payload, int size)
      throws DamageException {
    FieldEncoder out = start(header, note ? NOTE : 0, function, inflation, size);
    return new Item(out.raw(payload, size).withChecksum().toBytes());
  }

  public static Item blob(
      Header header, boolean note, int function, float inflation, long id, long size)
      throws DamageException {
    FieldEncoder out = start(header, note ? NOTE | BLOB : BLOB, function, inflation, 0);
    return new Item(out.int64(id).varint(size).withChecksum().toBytes());
  }

  private static FieldEncoder start(
      Header header, int flags, int function, float inflation, int more) {
    boolean expires = header.expiresAt() != Header.NEVER;
    FieldEncoder out = new FieldEncoder(80 + more).key(header.key());
    out.int8(expires ? flags | EXPIRES : flags).varint(function).int64(header.revision());
    out.varint(header.createdAt()).varint(header.computeNanos());
    if (expires) {
      out.varint(header.expiresAt());
    }
    return out.int32(Float.floatToIntBits(inflation));
  }

  public boolean isNote() {
    return (flags & NOTE) != 0;
  }

  public boolean isBlob() {
    return (flags & BLOB) != 0;
  }

  public long computeNanos() {
    return computeNanos;
  }

  public Header header(String functionName) {
    return new Header(key, functionName, revision, createdAt, computeNanos, expiresAt);
  }

  public InputStream inlinePayload() {
    return new ByteArrayInputStream(bytes, payloadStart, (int) size);
  }

  long tableBytes() {
    return (long) bytes.length + TABLE_OVERHEAD;
  }

  long blobBytes() {
    return isBlob() ? BlobFile.footprint(size) : 0;
  }

  /** The disk space that removing the item returns. */
  public long footprint() {
    return tableBytes() + blobBytes();
  }
}
