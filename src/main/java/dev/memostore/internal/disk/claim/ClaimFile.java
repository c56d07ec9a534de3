package dev.memostore.internal.disk.claim;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.Ownership;
import dev.memostore.internal.disk.file.StoreFiles;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The one handle on a store's {@code memostore-claims}. Callers hold {@link #MONITOR}.
 *
 * <pre>
 * content  32 * seat              "process 4711", padded with spaces
 * locks    2^60 + n               shared: the n-th copy of the library in a JVM uses the file
 *          2^61 + seat            exclusive: this seat, 0 to 4094, is taken
 *          2^62 + 4096 * id       exclusive, seat + 1 bytes long: this key is claimed
 * </pre>
 *
 * The length of a claim tells waiters who holds it, so that claiming writes nothing. The holder's
 * notice of what it waits for is the file {@code memostore-waits/<seat>}.
 *
 * <p>Of the channel only {@code tryLock} and {@code release} are used: an interrupt during any
 * other of its operations would close it.
 */
final class ClaimFile {
  /**
   * A string literal is one object for all class loaders, so all copies of the library share it.
   */
  static final Object MONITOR = "dev.memostore.claims.lock";

  private static final long COPIES = 1L << 60;
  private static final long SEATS = 1L << 61;
  private static final long KEYS = 1L << 62;
  private static final int SPAN = 4096;
  private static final int NAME_BYTES = 32;
  private static final int MAX_NOTICE_BYTES = 1 << 24;

  private static final Map<Object, ClaimFile> OPEN = new HashMap<>();

  private final Path path;
  private final Path waits;
  private final Object identity;
  private final RandomAccessFile file;

  /** Referenced, because the JVM forgets a lock that is collected. */
  private @Nullable FileLock seatLock;

  private @Nullable FileLock presence;
  private volatile int seat;
  private int users;
  private boolean lingering;

  private ClaimFile(StoreFiles layout, @Nullable Object identity) throws IOException {
    path = layout.claimsFile();
    waits = layout.waitsDirectory();
    Ownership.createFile(path);
    file = new RandomAccessFile(path.toFile(), "rw");
    this.identity = identity != null ? identity : Objects.requireNonNullElse(identify(path), path);
  }

  /** The handle on the file that is now in the directory. To be paired with {@link #release}. */
  static ClaimFile open(Path directory) throws IOException {
    StoreFiles layout = new StoreFiles(directory, new FileOps());
    Object identity = identify(layout.claimsFile());
    ClaimFile handle = OPEN.get(identity);
    if (handle == null) {
      handle = new ClaimFile(layout, identity);
      OPEN.put(handle.identity, handle);
    }
    handle.users++;
    try {
      handle.enter();
    } catch (IOException e) {
      handle.release();
      throw e;
    }
    return handle;
  }

  private static @Nullable Object identify(Path path) {
    try {
      // Windows has no file keys, but does not let an open file be replaced either.
      Object key = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
      return key != null ? key : path;
    } catch (IOException missing) {
      return null;
    }
  }

  private void enter() throws IOException {
    for (int n = 0; presence == null && n < SPAN; n++) {
      presence = tryLock(COPIES + n, 1, true);
    }
    for (int n = 0; seatLock == null; n++) {
      if (n == SPAN - 1) {
        throw new IOException("more than " + n + " processes use the store");
      }
      seatLock = tryLock(SEATS + n, 1, false);
      if (seatLock != null) {
        seat = n;
        post("");
        sign();
      }
    }
  }

  private void sign() {
    byte[] name = new byte[NAME_BYTES];
    Arrays.fill(name, (byte) ' ');
    byte[] text = ("process " + ProcessHandle.current().pid()).getBytes(US_ASCII);
    System.arraycopy(text, 0, name, 0, text.length);
    try {
      file.seek((long) seat * NAME_BYTES);
      file.write(name);
    } catch (IOException ignored) {
      // Locks work on a full disk too; waiters just cannot name this process.
    }
  }

  /** False once the file has been deleted or replaced. */
  boolean isCurrent() {
    return identity.equals(identify(path));
  }

  /** Null if another process, or another copy of the library, holds the id. */
  @Nullable FileLock claim(long id) throws IOException {
    FileLock lock = tryLock(KEYS + id * SPAN, seat + 1L, false);
    if (lock != null) {
      users++;
    }
    return lock;
  }

  void unclaim(FileLock lock) throws IOException {
    try {
      lock.release();
    } finally {
      release();
    }
  }

  /** The seat that holds the id, or -1: a binary search for the end of its lock. */
  int holderOf(long id) throws IOException {
    int locked = -1;
    for (int free = SPAN - 1; free - locked > 1; ) {
      int middle = (locked + free) / 2;
      FileLock probe = tryLock(KEYS + id * SPAN + middle, 1, true);
      if (probe == null) {
        locked = middle;
      } else {
        probe.release();
        free = middle;
      }
    }
    return locked;
  }

  String nameOf(int holder) throws IOException {
    byte[] name = new byte[NAME_BYTES];
    file.seek((long) holder * NAME_BYTES);
    file.readFully(name);
    String text = new String(name, US_ASCII).trim();
    if (!text.matches("process \\d+")) {
      throw new IOException("seat " + holder + " has no name");
    }
    return text;
  }

  /** Needs no monitor. */
  String noticeOf(int holder) {
    try (InputStream in = new FileInputStream(notice(holder).toFile())) {
      return new String(in.readNBytes(MAX_NOTICE_BYTES), US_ASCII);
    } catch (IOException none) {
      return "";
    }
  }

  /** Needs no monitor. Returns whether others can now read the notice. */
  boolean post(String notice) {
    Path target = notice(seat);
    Path temporary = target.resolveSibling(seat + ".tmp");
    if (notice.isEmpty()) {
      target.toFile().delete();
      return true;
    }
    if (waits.toFile().mkdir()) {
      Ownership.inherit(waits);
    }
    try {
      try (OutputStream out = new FileOutputStream(temporary.toFile())) {
        out.write(notice.getBytes(US_ASCII));
      }
      Ownership.inherit(temporary);
      Files.move(temporary, target, StandardCopyOption.ATOMIC_MOVE);
      return true;
    } catch (IOException e) {
      temporary.toFile().delete();
      return false;
    }
  }

  private Path notice(int holder) {
    return waits.resolve(Integer.toString(holder));
  }

  void release() {
    users--;
    closeIfUnused();
  }

  private void closeIfUnused() {
    if (users > 0 || OPEN.get(identity) != this) {
      return;
    }
    try {
      if (presence != null) {
        presence.release();
        presence = null;
      }
      file.getChannel().tryLock(COPIES, SPAN, true);
    } catch (OverlappingFileLockException anotherCopy) {
      // POSIX would drop the other copy's locks with this descriptor.
      closeLater();
      return;
    } catch (IOException ignored) {
      // Where locking fails, there are no locks to drop.
    }
    OPEN.remove(identity);
    try {
      file.close();
    } catch (IOException ignored) {
      // Nothing in the file outlives its users.
    }
  }

  private void closeLater() {
    if (!lingering) {
      lingering = true;
      CompletableFuture.delayedExecutor(1, TimeUnit.SECONDS, Runnable::run)
          .execute(
              () -> {
                synchronized (MONITOR) {
                  lingering = false;
                  closeIfUnused();
                }
              });
    }
  }

  private @Nullable FileLock tryLock(long position, long size, boolean shared) throws IOException {
    try {
      return file.getChannel().tryLock(position, size, shared);
    } catch (OverlappingFileLockException heldInThisJvm) {
      return null;
    }
  }
}
