package dev.memostore.internal.call.pipeline;

import dev.memostore.internal.entry.DamageException;
import dev.memostore.internal.storage.DiskTier;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.StandardOpenOption;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.CRC32C;
import javax.crypto.Cipher;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.SecretKeySpec;
import org.jspecify.annotations.Nullable;

/**
 * Bytes that wait on the store's disk, for this process alone. The system frees them when it ends,
 * however it does. In an encrypted store they are encrypted, under a key that is never saved.
 */
final class ScratchFile implements AutoCloseable {
  private static final int BUFFER = 64 * 1024;
  private static final int AES_BYTES = 16;

  private final FileChannel channel;
  private final byte @Nullable [] key;
  private final @Nullable Cipher encryption;
  private final CRC32C written = new CRC32C();

  public ScratchFile(DiskTier store) throws IOException {
    key = store.isEncrypted() ? randomKey() : null;
    encryption = cipher(Cipher.ENCRYPT_MODE);
    // Named like a blob in the making, so that it counts as the store's own while it has a name.
    String name =
        "memostore-" + HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong()) + ".part";
    channel =
        FileChannel.open(
            store.disk().directory().resolve(name),
            StandardOpenOption.CREATE_NEW,
            StandardOpenOption.READ,
            StandardOpenOption.WRITE,
            StandardOpenOption.DELETE_ON_CLOSE);
  }

  private static byte[] randomKey() {
    byte[] key = new byte[AES_BYTES];
    new SecureRandom().nextBytes(key);
    return key;
  }

  private @Nullable Cipher cipher(int mode) throws IOException {
    if (key == null) {
      return null;
    }
    try {
      Cipher cipher = Cipher.getInstance("AES/CTR/NoPadding");
      // The key serves one file, so its counter can start at zero.
      cipher.init(mode, new SecretKeySpec(key, "AES"), new IvParameterSpec(new byte[AES_BYTES]));
      return cipher;
    } catch (GeneralSecurityException e) {
      throw new IOException("This JVM has no AES in counter mode", e);
    }
  }

  public void append(byte[] bytes) throws IOException {
    written.update(bytes);
    ByteBuffer buffer = ByteBuffer.wrap(encryption == null ? bytes : encryption.update(bytes));
    while (buffer.hasRemaining()) {
      channel.write(buffer);
    }
  }

  /** Throws at the end if the bytes are not those that were appended. */
  public void copyTo(OutputStream out) throws IOException {
    Cipher decryption = cipher(Cipher.DECRYPT_MODE);
    CRC32C read = new CRC32C();
    ByteBuffer buffer = ByteBuffer.allocate(BUFFER);
    for (long position = 0;
        channel.read(buffer.clear(), position) > 0;
        position += buffer.position()) {
      byte[] plain =
          decryption == null
              ? buffer.array()
              : decryption.update(buffer.array(), 0, buffer.position());
      read.update(plain, 0, buffer.position());
      out.write(plain, 0, buffer.position());
    }
    if (read.getValue() != written.getValue()) {
      throw new DamageException("a temporary file in the store did not give back what was written");
    }
  }

  @Override
  public void close() {
    try {
      channel.close();
    } catch (IOException nothingIsLost) {
      // The bytes are no longer wanted.
    }
  }
}
