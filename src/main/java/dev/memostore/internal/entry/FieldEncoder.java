package dev.memostore.internal.entry;

import java.util.Arrays;
import java.util.zip.CRC32C;

/** Writes the field types of docs/format.md. Fixed-width numbers are big-endian. */
public final class FieldEncoder {
  private byte[] bytes;
  private int size;

  public FieldEncoder() {
    this(64);
  }

  public FieldEncoder(int expectedSize) {
    bytes = new byte[expectedSize];
  }

  public static int checksum(byte[] bytes, int from, int to) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, from, to - from);
    return (int) crc.getValue();
  }

  public FieldEncoder int8(int value) {
    reserve(1);
    bytes[size++] = (byte) value;
    return this;
  }

  public FieldEncoder int32(int value) {
    return int8(value >> 24).int8(value >> 16).int8(value >> 8).int8(value);
  }

  public FieldEncoder int64(long value) {
    return int32((int) (value >> 32)).int32((int) value);
  }

  /** Seven bits a byte, lowest first; the top bit says that more follow. */
  public FieldEncoder varint(long value) {
    long rest = value;
    for (; (rest & ~0x7fL) != 0; rest >>>= 7) {
      int8((int) rest | 0x80);
    }
    return int8((int) rest);
  }

  public FieldEncoder key(Key key) {
    return int64(key.high()).int64(key.middle()).int32(key.low());
  }

  /** UTF-16 units, because UTF-8 would alter a name that holds half a surrogate pair. */
  public FieldEncoder text(String text) {
    varint(text.length());
    for (int i = 0; i < text.length(); i++) {
      varint(text.charAt(i));
    }
    return this;
  }

  public FieldEncoder raw(byte[] source) {
    return raw(source, source.length);
  }

  public FieldEncoder raw(byte[] source, int length) {
    reserve(length);
    System.arraycopy(source, 0, bytes, size, length);
    size += length;
    return this;
  }

  /** Appends the CRC32C of all that precedes it. */
  public FieldEncoder withChecksum() {
    return int32(checksum(bytes, 0, size));
  }

  public byte[] toBytes() {
    return Arrays.copyOf(bytes, size);
  }

  private void reserve(int more) {
    if (size + more > bytes.length) {
      bytes = Arrays.copyOf(bytes, Math.max(size + more, 2 * bytes.length));
    }
  }
}
