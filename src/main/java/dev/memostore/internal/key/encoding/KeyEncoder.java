package dev.memostore.internal.key.encoding;

import dev.memostore.internal.entry.Key;
import java.lang.reflect.Field;
import java.security.MessageDigest;
import java.util.Arrays;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Collects the bytes of one body, in the forms that {@link KeyTag} describes. Not thread-safe. */
public final class KeyEncoder {
  /** The longest body that is written in place, and the longest string that is a scalar. */
  static final int MAX_INLINE = 128;

  /** Small enough to stay in the processor's first cache between copying and hashing. */
  static final int CHUNK = 8192;

  /** For bytes that are all at hand, so that no other key can be begun halfway through them. */
  private static final ThreadLocal<MessageDigest> FOR_ONE_GO =
      ThreadLocal.withInitial(DigestUtils::getSha1Digest);

  private final boolean spills;
  private byte[] buffer;
  private int size;
  private @Nullable MessageDigest sha1;
  private boolean spilled;

  private KeyEncoder(int capacity, boolean spills) {
    this.buffer = new byte[capacity];
    this.spills = spills;
  }

  /** For bytes that are wanted as they are, through {@link #take}. */
  public static KeyEncoder keeping(int capacity) {
    return new KeyEncoder(capacity, false);
  }

  /**
   * For a body of any length, which ends in {@link #sealInto}, {@link #seal} or {@link #digest}.
   */
  public static KeyEncoder hashing() {
    return new KeyEncoder(64, true);
  }

  public KeyEncoder tag(int tag) {
    reserve(1);
    buffer[size++] = (byte) tag;
    return this;
  }

  public KeyEncoder flag(boolean value) {
    return tag(value ? 1 : 0);
  }

  public KeyEncoder count(int count) {
    int rest = count;
    for (; (rest & ~0x7F) != 0; rest >>>= 7) {
      tag(rest | 0x80);
    }
    return tag(rest);
  }

  public KeyEncoder int32(int value) {
    reserve(4);
    byte[] bytes = buffer;
    int at = size;
    bytes[at] = (byte) value;
    bytes[at + 1] = (byte) (value >>> 8);
    bytes[at + 2] = (byte) (value >>> 16);
    bytes[at + 3] = (byte) (value >>> 24);
    size = at + 4;
    return this;
  }

  public KeyEncoder int64(long value) {
    reserve(8);
    byte[] bytes = buffer;
    int at = size;
    for (int i = 0; i < 8; i++) {
      bytes[at + i] = (byte) (value >>> (8 * i));
    }
    size = at + 8;
    return this;
  }

  public KeyEncoder key(Key key) {
    return int64(Long.reverseBytes(key.high()))
        .int64(Long.reverseBytes(key.middle()))
        .int32(Integer.reverseBytes(key.low()));
  }

  /** Not UTF-8, which would merge all unpaired surrogates into one question mark. */
  public KeyEncoder text(String text) {
    count(text.length());
    if (text.length() <= buffer.length - size && ascii(text)) {
      return this;
    }
    for (int i = 0; i < text.length(); ) {
      // As much ASCII as there is room for, and then one unit the general way.
      byte[] bytes = buffer;
      int at = size;
      int end = i + Math.min(text.length() - i, bytes.length - at);
      for (; i < end && text.charAt(i) < 0x80; i++) {
        bytes[at++] = (byte) text.charAt(i);
      }
      size = at;
      if (i < text.length()) {
        count(text.charAt(i++));
      }
    }
    return this;
  }

  /** Writes a text that fits if it is all ASCII. A loop with one exit is compiled much better. */
  private boolean ascii(String text) {
    byte[] bytes = buffer;
    int at = size;
    int all = 0;
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      all |= unit;
      bytes[at + i] = (byte) unit;
    }
    if (all < 0x80) {
      size = at + text.length();
    }
    return all < 0x80;
  }

  public KeyEncoder bytes(byte[] bytes) {
    return count(bytes.length).raw(bytes);
  }

  public KeyEncoder raw(byte[] bytes) {
    return raw(bytes, 0, bytes.length);
  }

  public KeyEncoder raw(byte[] bytes, int offset, int length) {
    if (spills && length >= CHUNK) {
      spill().update(bytes, offset, length);
    } else {
      reserve(length);
      System.arraycopy(bytes, offset, buffer, size, length);
      size += length;
    }
    return this;
  }

  /** Writes encoded values so that their order does not matter. Sorts the array. */
  public KeyEncoder bag(byte[][] members) {
    Arrays.sort(members, Arrays::compareUnsigned);
    tag(KeyTag.BAG).count(members.length);
    for (byte[] member : members) {
      raw(member);
    }
    return this;
  }

  /** Writes a scalar, or returns false if the value is a composite. */
  public boolean scalar(@Nullable Object value) {
    if (value instanceof Integer number) {
      tag(KeyTag.INT).int32(number);
    } else if (value instanceof String text && text.length() <= MAX_INLINE) {
      tag(KeyTag.STRING).text(text);
    } else if (value instanceof Long number) {
      tag(KeyTag.LONG).int64(number);
    } else if (value instanceof Double number) {
      tag(KeyTag.DOUBLE).int64(Double.doubleToRawLongBits(number));
    } else if (value == null) {
      tag(KeyTag.NULL);
    } else {
      return rareScalar(value);
    }
    return true;
  }

  /**
   * Writes a field as {@link #scalar} would, without boxing it, if it is of a common primitive
   * type.
   */
  public boolean number(Field field, Object owner) {
    Class<?> type = field.getType();
    try {
      if (type == int.class) {
        tag(KeyTag.INT).int32(field.getInt(owner));
      } else if (type == long.class) {
        tag(KeyTag.LONG).int64(field.getLong(owner));
      } else if (type == double.class) {
        tag(KeyTag.DOUBLE).int64(Double.doubleToRawLongBits(field.getDouble(owner)));
      } else {
        return false;
      }
      return true;
    } catch (IllegalAccessException e) {
      throw MemberAccess.closed(field.getDeclaringClass());
    }
  }

  private boolean rareScalar(Object value) {
    if (value instanceof Boolean flag) {
      tag(KeyTag.BOOLEAN).flag(flag);
    } else if (value instanceof Character letter) {
      tag(KeyTag.CHAR).count(letter);
    } else if (value instanceof Float number) {
      tag(KeyTag.FLOAT).int32(Float.floatToRawIntBits(number));
    } else if (value instanceof Short number) {
      tag(KeyTag.SHORT).int32(number);
    } else if (value instanceof Byte number) {
      tag(KeyTag.BYTE).tag(number);
    } else {
      return false;
    }
    return true;
  }

  /** Its first {@link #size} bytes are the content. */
  byte[] buffer() {
    return buffer;
  }

  public int size() {
    return size;
  }

  /** Returns the bytes and starts afresh. */
  public byte[] take() {
    byte[] bytes = Arrays.copyOf(buffer, size);
    size = 0;
    return bytes;
  }

  /** Returns the bytes, uncopied if they fill the buffer. The encoder must not be used again. */
  public byte[] finish() {
    return size == buffer.length ? buffer : take();
  }

  /** Returns the SHA-1 of the bytes and starts afresh. */
  public byte[] digest() {
    if (!spilled) {
      MessageDigest reused = FOR_ONE_GO.get();
      reused.reset(); // In case a stack overflow cut its last use short.
      reused.update(buffer, 0, size);
      size = 0;
      return reused.digest();
    }
    byte[] digest = spill().digest();
    spilled = false;
    return digest;
  }

  public boolean isLong() {
    return spilled || size > MAX_INLINE;
  }

  /** Writes the body to {@code parent} as one value and starts afresh. */
  public void sealInto(KeyEncoder parent) {
    if (isLong()) {
      parent.tag(KeyTag.DIGEST).raw(digest());
    } else {
      parent.tag(KeyTag.INLINE).count(size).raw(buffer, 0, size);
      size = 0;
    }
  }

  public byte[] seal() {
    KeyEncoder sealed = keeping(isLong() ? 1 + Key.BYTES : 3 + size);
    sealInto(sealed);
    return sealed.take();
  }

  private void reserve(int length) {
    if (length > buffer.length - size) {
      makeRoom(length);
    }
  }

  private void makeRoom(int length) {
    if (spills && buffer.length >= CHUNK) {
      spill();
    } else {
      buffer = Arrays.copyOf(buffer, Math.max(2 * buffer.length, size + length));
    }
  }

  private MessageDigest spill() {
    if (sha1 == null) {
      sha1 = DigestUtils.getSha1Digest();
    }
    sha1.update(buffer, 0, size);
    size = 0;
    spilled = true;
    return sha1;
  }
}
