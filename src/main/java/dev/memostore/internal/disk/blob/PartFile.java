package dev.memostore.internal.disk.blob;

import dev.memostore.internal.disk.file.OpenFile;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;

/**
 * A blob while it is written. Its writer holds a lock on it, which tells it from the leftover of a
 * dead process. It is created, finished and probed only under the store's lock.
 */
public final class PartFile {
  /**
   * The upper half of the number of each part file of this JVM, whichever class loader wrote it.
   * They must not be probed, because closing the probe would drop the writer's lock.
   */
  private static final int OWNER = ownerTag();

  public final long id = ThreadLocalRandom.current().nextLong();
  private final StoreFiles layout;
  private final Key key;
  private final Path path;
  private final OpenFile file;
  private long length;

  public PartFile(StoreFiles layout, Header header) throws IOException {
    this.layout = layout;
    key = header.key();
    Path unused;
    do {
      long random = Integer.toUnsignedLong(ThreadLocalRandom.current().nextInt());
      unused = layout.file((long) OWNER << 32 | random, StoreFiles.PART);
    } while (Files.exists(unused));
    path = unused;
    file = layout.files.open(path, true);
    try {
      file.tryLock();
      byte[] heading = BlobFile.heading(header, id);
      file.write(0, heading);
      length = heading.length;
    } catch (IOException e) {
      discard();
      throw e;
    }
  }

  private static int ownerTag() {
    ProcessHandle self = ProcessHandle.current();
    // Containers repeat process ids, so the start time counts too.
    long started = self.info().startInstant().orElse(Instant.EPOCH).toEpochMilli();
    return Long.hashCode(self.pid() * 0x9e3779b97f4a7c15L + started);
  }

  public static boolean isAbandoned(StoreFiles layout, StoreFiles.Numbered part)
      throws IOException {
    if ((int) (part.number() >> 32) == OWNER) {
      return false;
    }
    try (OpenFile probe = layout.files.open(part.path(), true)) {
      return probe.tryLock() != null;
    }
  }

  /** Appends a chunk, whose array has room for the checksum. */
  public void append(byte[] chunk, int size) throws IOException {
    ByteBuffer.wrap(chunk).putInt(size, BlobFile.checksum(chunk, size, id, length));
    file.write(length, chunk, 0, size + Integer.BYTES);
    length += size + Integer.BYTES;
  }

  public void sync() throws IOException {
    file.sync();
  }

  /** Gives the blob its name, durably, before any entry points at it. */
  public void publish() throws IOException {
    file.close();
    Path directory = layout.createBlobDirectory();
    layout.files.rename(path, layout.blob(key, id));
    layout.files.syncDirectory(directory);
  }

  /** Does nothing to a published blob. */
  public void discard() {
    file.close();
    layout.files.tryDelete(path);
  }
}
