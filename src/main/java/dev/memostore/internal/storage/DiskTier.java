package dev.memostore.internal.storage;

import dev.memostore.MemoException;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.Payload;
import dev.memostore.internal.entry.Seal;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** A store's directory with its encryption, if any, taken care of. */
public final class DiskTier implements AutoCloseable {

  /** Starts a sealed payload, which could otherwise pass for a plain one if the setting is lost. */
  private static final int SEALED = 'S';

  private record Unmarked(Entry marked) implements Entry {
    @Override
    public Header header() {
      return marked.header();
    }

    @Override
    public long size() {
      return marked.size() - 1;
    }

    @Override
    public InputStream open() throws IOException {
      InputStream in = marked.open();
      try {
        in.skipNBytes(1);
        return in;
      } catch (IOException e) {
        in.close();
        throw e;
      }
    }
  }

  private final Disk disk;
  private final StoreEncryption encryption;

  private DiskTier(Disk disk, StoreEncryption encryption) {
    this.disk = disk;
    this.encryption = encryption;
  }

  public static DiskTier open(Path directory, Disk.Options options, @Nullable String secret) {
    // First, so that a secret that is too short creates nothing.
    byte[] proposed = secret == null ? new byte[0] : Seal.newLock(secret);
    Disk disk = Disk.open(directory, options);
    try {
      return new DiskTier(disk, new StoreEncryption(disk, directory, secret, proposed));
    } catch (IOException e) {
      disk.close();
      throw new MemoException("Cannot open the store " + directory + ": " + e.getMessage(), e);
    } catch (RuntimeException e) {
      disk.close();
      throw e;
    }
  }

  /** For all that needs no payload. Its entries are as stored: see {@link #plain}. */
  public Disk disk() {
    return disk;
  }

  public boolean isEncrypted() throws IOException {
    return encryption.forWriting() != null;
  }

  public boolean isWritable() {
    return disk.isWritable();
  }

  /** An entry of the disk, with a payload that is verified and decrypted as it is read. */
  public Entry plain(Entry stored) {
    Seal seal = encryption.forReading();
    return seal == null ? stored : seal.open(new Unmarked(stored));
  }

  public Disk.Outcome put(Header header, Payload plain, long mark) throws IOException {
    Seal seal = encryption.forWriting();
    if (seal == null) {
      return disk.put(header, plain, mark);
    }
    Payload sealed = seal.seal(header, plain);
    return disk.put(
        header,
        out -> {
          out.write(SEALED);
          sealed.writeTo(out);
        },
        mark);
  }

  /** Stores an entry from elsewhere. */
  public Disk.Outcome copy(Entry plain, long mark) throws IOException {
    return copy(plain, plain.header(), mark);
  }

  /** Stores an entry's payload under another header. */
  public Disk.Outcome copy(Entry plain, Header header, long mark) throws IOException {
    Payload payload =
        out -> {
          try (InputStream in = plain.open()) {
            in.transferTo(out);
          }
        };
    return put(header, payload, mark);
  }

  byte @Nullable [] note(Key key) {
    return unsealed(key, disk.note(key));
  }

  void updateNote(String function, Key key, UnaryOperator<byte @Nullable []> update)
      throws IOException {
    Seal seal = encryption.forWriting();
    disk.updateNote(
        function,
        key,
        stored -> {
          byte[] updated = update.apply(unsealed(key, stored));
          return updated == null || seal == null ? updated : seal.seal(key.bytes(), updated);
        });
  }

  private byte @Nullable [] unsealed(Key key, byte @Nullable [] note) {
    Seal seal = note == null ? null : encryption.forReading();
    try {
      return note == null || seal == null ? note : seal.open(key.bytes(), note);
    } catch (IOException forged) {
      return null;
    }
  }

  @Override
  public void close() {
    disk.close();
  }
}
