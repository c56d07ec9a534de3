package dev.memostore.internal.code.classfile;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Arrays;
import org.apache.commons.codec.digest.DigestUtils;

/** SHA-1 over big-endian numbers and length-prefixed strings: the encoding of every hash here. */
public final class CodeHasher {
  /** Shared, because looking one up costs more than hashing a method. */
  private static final MessageDigest SHA1 = DigestUtils.getSha1Digest();

  private byte[] buffer = new byte[256];
  private int size;

  public CodeHasher number(int value) {
    reserve(4);
    buffer[size++] = (byte) (value >>> 24);
    buffer[size++] = (byte) (value >>> 16);
    buffer[size++] = (byte) (value >>> 8);
    buffer[size++] = (byte) value;
    return this;
  }

  public CodeHasher wide(long value) {
    return number((int) (value >>> 32)).number((int) value);
  }

  public CodeHasher name(String name) {
    return bytes(name.getBytes(UTF_8));
  }

  /** Char by char, since UTF-8 would merge unpaired surrogates, which packed tables hold. */
  public CodeHasher text(String text) {
    number(text.length());
    reserve(2 * text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      buffer[size++] = (byte) (c >>> 8);
      buffer[size++] = (byte) c;
    }
    return this;
  }

  public CodeHasher bytes(byte[] bytes) {
    number(bytes.length);
    reserve(bytes.length);
    System.arraycopy(bytes, 0, buffer, size, bytes.length);
    size += bytes.length;
    return this;
  }

  public byte[] finish() {
    synchronized (SHA1) {
      SHA1.update(buffer, 0, size);
      return SHA1.digest();
    }
  }

  private void reserve(int more) {
    if (size + more > buffer.length) {
      buffer = Arrays.copyOf(buffer, 2 * (size + more));
    }
  }
}
