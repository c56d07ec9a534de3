package dev.memostore.internal.entry;

import java.util.Arrays;

/**
 * Reads what {@link FieldEncoder} wrote, and never believes a length that the bytes cannot back.
 */
public final class FieldDecoder {
  private final byte[] bytes;
  private final int end;
  private int position;

  public FieldDecoder(byte[] bytes, int from, int to) {
    this.bytes = bytes;
    this.position = from;
    this.end = to;
  }

  public static int int32At(byte[] bytes, int at) {
    return bytes[at] << 24
        | (bytes[at + 1] & 0xff) << 16
        | (bytes[at + 2] & 0xff) << 8
        | (bytes[at + 3] & 0xff);
  }

  public int position() {
    return position;
  }

  public int remaining() {
    return end - position;
  }

  public int int8() throws DamageException {
    return bytes[advance(1)] & 0xff;
  }

  public int int32() throws DamageException {
    return int32At(bytes, advance(4));
  }

  public long int64() throws DamageException {
    return (long) int32() << 32 | Integer.toUnsignedLong(int32());
  }

  public long varint() throws DamageException {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = int8();
      value |= (long) (next & 0x7f) << shift;
      if (next < 0x80) {
        return value;
      }
    }
    throw new DamageException("a number has no end");
  }

  public int varintUpTo(int max) throws DamageException {
    long value = varint();
    if (value < 0 || value > max) {
      throw new DamageException("a number is out of range");
    }
    return (int) value;
  }

  /** The number of things that follow, each of which takes at least a byte. */
  public int count() throws DamageException {
    return varintUpTo(remaining());
  }

  public Key key() throws DamageException {
    return new Key(int64(), int64(), int32());
  }

  public String text() throws DamageException {
    char[] units = new char[count()];
    for (int i = 0; i < units.length; i++) {
      units[i] = (char) varintUpTo(Character.MAX_VALUE);
    }
    return new String(units);
  }

  public byte[] raw(int length) throws DamageException {
    int from = advance(length);
    return Arrays.copyOfRange(bytes, from, from + length);
  }

  private int advance(int length) throws DamageException {
    if (length > remaining()) {
      throw new DamageException("a record ends too early");
    }
    position += length;
    return position - length;
  }
}
