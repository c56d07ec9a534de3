package dev.memostore.internal.storage;

import dev.memostore.MemoException;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Seal;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Whether a store is encrypted, and its seal. The first process that can write decides, so on a
 * full disk that stays open, and nothing may be written until it is settled.
 */
final class StoreEncryption {
  /** Empty for a plain store; otherwise the salt, then the value that checks a secret. */
  private static final String SETTING = "encryption";

  private final Disk disk;
  private final Path directory;
  private final @Nullable String secret;
  private final byte[] proposed;
  private volatile @Nullable Seal seal;
  private volatile boolean settled;

  /**
   * @throws MemoException if the secret does not fit the store
   */
  StoreEncryption(Disk disk, Path directory, @Nullable String secret, byte[] proposed)
      throws IOException {
    this.disk = disk;
    this.directory = directory;
    this.secret = secret;
    this.proposed = proposed;
    byte[] saved = disk.setting(SETTING);
    if (saved == null && disk.isWritable()) {
      saved = disk.trySetting(SETTING, proposed);
    }
    seal = unlock(saved == null ? proposed : saved);
    settled = saved != null;
  }

  /** Null for a plain store. */
  @Nullable Seal forReading() {
    try {
      byte[] saved = settled ? null : disk.setting(SETTING);
      if (saved != null) {
        settleOn(saved);
      }
    } catch (IOException otherSecret) {
      // What was written under it fails its check, and is a miss.
    }
    return seal;
  }

  /** Null for a plain store. */
  @Nullable Seal forWriting() throws IOException {
    if (!settled) {
      settleOn(disk.settingIfAbsent(SETTING, proposed));
    }
    return seal;
  }

  private void settleOn(byte[] saved) throws IOException {
    try {
      seal = unlock(saved);
      settled = true;
    } catch (MemoException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  private @Nullable Seal unlock(byte[] encryption) {
    String cannot = "Cannot open the store " + directory + ": ";
    if (encryption.length == 0) {
      if (secret != null) {
        throw new MemoException(
            cannot
                + "it is not encrypted, and a secret was given. Leave the secret out, or use a new"
                + " directory and bring the results over by export and import.");
      }
      return null;
    }
    if (secret == null) {
      throw new MemoException(
          cannot
              + "it is encrypted. Give its secret to encrypt(...), or to the command line in"
              + " MEMOSTORE_SECRET or --secret-file.");
    }
    Seal unlocked = Seal.unlock(secret, encryption);
    if (unlocked == null) {
      throw new MemoException(
          cannot
              + "the secret is not the one that it was created with. No result was touched."
              + " Give that secret, or use another directory.");
    }
    return unlocked;
  }
}
