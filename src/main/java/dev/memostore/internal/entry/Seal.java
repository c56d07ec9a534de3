package dev.memostore.internal.entry;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.memostore.MemoException;
import dev.memostore.internal.text.Log;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Encrypts and authenticates bytes under a secret, and binds them to a context that the reader must
 * know. {@link SealedChunks} has the layout of a message. Keys are derived with HMAC-SHA256:
 *
 * <pre>
 * master       HMAC("memostore seal 1" | salt, secret in UTF-8)
 * check        HMAC(master, 0)
 * name         HMAC(master, 1 | bytes)
 * message key  HMAC(master, 2 | the message's random bytes | context)
 * entry key    HMAC(master, 3 | the message's random bytes | key | revision | createdAt
 *                           | computeNanos | expiresAt | function in UTF-8)
 * </pre>
 *
 * The leading numbers are one byte; those of the header are eight, big-endian.
 */
public final class Seal {
  /** The length of a {@linkplain #newLock lock}. */
  public static final int LOCK_BYTES = 48;

  private static final int SALT_BYTES = 16;
  private static final int MIN_SECRET_LENGTH = 32;
  private static final String HMAC = "HmacSHA256";

  private static final String BYTE_ORDER_MARK = "\uFEFF";
  private static final byte CHECK = 0;
  private static final byte NAME = 1;
  private static final byte MESSAGE = 2;
  private static final byte ENTRY = 3;

  private final byte[] master;

  private Seal(byte[] master) {
    this.master = master;
  }

  /**
   * The seal of exactly this secret, where no lock tells which spelling others use. The secret is
   * not stretched, so it must be random rather than memorable.
   */
  public static Seal of(String secret, byte[] salt) {
    checkLength(secret);
    if (!secret.equals(trim(secret))) {
      Log.warn(
          "The shared tier's secret starts or ends with white space or a byte order mark, such as the carriage return of a Windows file. Machines that give it without, and the command line's secret files, see other results. Remove it everywhere.");
    }
    return exactly(secret, salt);
  }

  /** Without what editors and shells put around a secret. */
  public static String trim(String secret) {
    return secret.replace(BYTE_ORDER_MARK, "").strip();
  }

  private static boolean isLongEnough(String secret) {
    return secret.codePointCount(0, secret.length()) >= MIN_SECRET_LENGTH;
  }

  private static void checkLength(String secret) {
    if (!isLongEnough(secret)) {
      throw new MemoException(
          "The secret is shorter than "
              + MIN_SECRET_LENGTH
              + " characters. Use a random one, such as the output of `openssl rand -base64 32`.");
    }
  }

  private static Seal exactly(String secret, byte[] salt) {
    byte[] label = "memostore seal 1".getBytes(UTF_8);
    byte[] key = ByteBuffer.allocate(label.length + salt.length).put(label).put(salt).array();
    return new Seal(hmac(key).doFinal(secret.getBytes(UTF_8)));
  }

  /** A random salt and the {@link #check} under it: what must be stored to make the seal again. */
  public static byte[] newLock(String secret) {
    checkLength(secret);
    // A secret that is only long enough with its white space keeps it.
    String spelling = isLongEnough(trim(secret)) ? trim(secret) : secret;
    byte[] salt = new byte[SALT_BYTES];
    new SecureRandom().nextBytes(salt);
    return ByteBuffer.allocate(LOCK_BYTES).put(salt).put(exactly(spelling, salt).check()).array();
  }

  /** Null if the lock was made with another secret. Older locks may be of an untrimmed one. */
  public static @Nullable Seal unlock(String secret, byte[] lock) {
    List<String> spellings = new ArrayList<>();
    for (String end : List.of("", "\n", "\r", "\r\n", " ")) {
      spellings.add(trim(secret) + end);
      spellings.add(BYTE_ORDER_MARK + trim(secret) + end);
    }
    spellings.add(secret);
    byte[] check = Arrays.copyOfRange(lock, SALT_BYTES, lock.length);
    for (String spelling : spellings) {
      Seal seal = exactly(spelling, Arrays.copyOf(lock, SALT_BYTES));
      if (MessageDigest.isEqual(check, seal.check())) {
        return seal;
      }
    }
    checkLength(secret);
    return null;
  }

  /** 32 bytes that may be stored in the open, and are equal only for the same secret and salt. */
  byte[] check() {
    return derive(CHECK).doFinal();
  }

  /** 32 bytes that stand for {@code plain} in the open, without revealing it. */
  public byte[] name(byte[] plain) {
    return derive(NAME).doFinal(plain);
  }

  /** How long a message of this many bytes is when sealed. */
  public static long sealedSize(long plainSize) {
    return SealedChunks.sealedSize(plainSize);
  }

  /** The payload of an entry that opens only under exactly this header. */
  public Payload seal(Header header, Payload plain) {
    return SealedChunks.seal(keys(ENTRY, header.bytes()), plain);
  }

  /** Streams. If {@code plain} throws, what was written so far never opens to its end. */
  public Payload seal(byte[] context, Payload plain) {
    return SealedChunks.seal(keys(MESSAGE, context), plain);
  }

  public byte[] seal(byte[] context, byte[] plain) {
    ByteArrayOutputStream sealed = new ByteArrayOutputStream();
    try {
      seal(context, out -> out.write(plain)).writeTo(sealed);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return sealed.toByteArray();
  }

  /** The plain view of a sealed entry. Its header is proven only once a byte or the end is read. */
  public Entry open(Entry sealed) {
    return new Entry() {
      @Override
      public Header header() {
        return sealed.header();
      }

      @Override
      public long size() {
        return SealedChunks.plainSize(sealed.size());
      }

      @Override
      public InputStream open() throws IOException {
        return SealedChunks.open(keys(ENTRY, sealed.header().bytes()), sealed.open());
      }
    };
  }

  /**
   * Streams a message that extends to the end of {@code sealed}, which is closed with the result. A
   * read throws at the first chunk that fails, so only reading to the end proves it complete.
   */
  public InputStream open(byte[] context, InputStream sealed) {
    return SealedChunks.open(keys(MESSAGE, context), sealed);
  }

  public byte[] open(byte[] context, byte[] sealed) throws IOException {
    return open(context, new ByteArrayInputStream(sealed)).readAllBytes();
  }

  private UnaryOperator<byte[]> keys(byte purpose, byte[] context) {
    return random -> {
      Mac mac = derive(purpose);
      mac.update(random);
      return mac.doFinal(context);
    };
  }

  private Mac derive(byte purpose) {
    Mac mac = hmac(master);
    mac.update(purpose);
    return mac;
  }

  private static Mac hmac(byte[] key) {
    try {
      Mac mac = Mac.getInstance(HMAC);
      mac.init(new SecretKeySpec(key, HMAC));
      return mac;
    } catch (GeneralSecurityException e) {
      throw new MemoException("This JVM lacks " + HMAC + ". Restore its security providers.", e);
    }
  }
}
