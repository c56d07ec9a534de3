package dev.memostore.internal.disk;

import static dev.memostore.internal.disk.Stores.bytesIn;

import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.MappedFile;
import dev.memostore.internal.disk.file.OpenFile;
import dev.memostore.internal.disk.file.StoreFiles;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Real files with injected faults. It knows what has been synced, and so what a power loss would
 * leave, and it can refuse what Windows refuses. It never really syncs, which keeps tests quick.
 */
final class FaultyFiles extends FileOps {
  private static final int SECTOR = 512;

  /** Runs before each change, and fails it by throwing. */
  interface Hook {
    void before(String action, Path file) throws IOException;
  }

  /** The content of a file, whatever its name is by now. */
  private static final class Inode {
    byte[] synced = new byte[0];
  }

  /** Gives {@code to}, if any, to an inode, and takes {@code from}, if any, away. */
  private record NameChange(Path from, Path to, Inode inode) {
    void applyTo(Map<Path, Inode> names) {
      names.remove(from);
      if (to != null) {
        names.put(to, inode);
      }
    }

    Path directory() {
      return (to == null ? from : to).getParent();
    }
  }

  volatile Hook hook = (action, file) -> {};

  /** Whether open and mapped files can be neither deleted, renamed nor replaced. */
  volatile boolean windows;

  /** Writes fail, after writing what fits, when the files under the root would exceed this. */
  volatile long capacity = Long.MAX_VALUE;

  private final Path root;
  private final Map<Path, Inode> names = new HashMap<>();
  private final Map<Path, Inode> syncedNames = new HashMap<>();
  private final List<NameChange> unsyncedNames = new ArrayList<>();
  private final Set<Path> syncedDirectories = new HashSet<>();
  private final List<Path> inUse = new ArrayList<>();

  FaultyFiles(Path root) {
    this.root = root;
  }

  /** The files that are open or mapped. */
  synchronized List<Path> inUse() {
    return List.copyOf(inUse);
  }

  @Override
  public synchronized OpenFile open(Path file, boolean writable) throws IOException {
    if (writable && !Files.exists(file)) {
      hook.before("create", file);
      changeName(new NameChange(null, file, new Inode()));
    }
    OpenFile opened = new FaultyFile(file, writable);
    inUse.add(file);
    return opened;
  }

  @Override
  public synchronized MappedFile map(Path file) throws IOException {
    MappedFile real = super.map(file);
    inUse.add(file);
    return new MappedFile(
        real.bytes(),
        () -> {
          real.release();
          release(file);
        });
  }

  @Override
  public synchronized void rename(Path from, Path to) throws IOException {
    hook.before("rename", to);
    refuseIfInUse(from);
    refuseIfInUse(to);
    super.rename(from, to);
    changeName(new NameChange(from, to, names.getOrDefault(from, new Inode())));
  }

  @Override
  public synchronized void delete(Path file) throws IOException {
    if (Files.exists(file)) {
      hook.before("delete", file);
      refuseIfInUse(file);
      super.delete(file);
      changeName(new NameChange(file, null, null));
    }
  }

  @Override
  public synchronized void syncDirectory(Path directory) throws IOException {
    hook.before("sync", directory);
    for (NameChange change : unsyncedNames) {
      if (change.directory().equals(directory)) {
        change.applyTo(syncedNames);
      }
    }
    unsyncedNames.removeIf(change -> change.directory().equals(directory));
    for (String name : list(directory)) {
      syncedDirectories.add(directory.resolve(name));
    }
  }

  /**
   * Writes what a power loss would leave to {@code target}.
   *
   * @param luck null to lose all that is unsynced; else it picks the sectors and names that survive
   */
  synchronized Path afterPowerLoss(Path target, Random luck) throws IOException {
    Map<Path, Inode> surviving = new HashMap<>(syncedNames);
    for (NameChange change : unsyncedNames) {
      if (luck != null && luck.nextBoolean()) {
        change.applyTo(surviving);
      }
    }
    Files.createDirectories(target);
    for (Map.Entry<Path, Inode> file : new TreeMap<>(surviving).entrySet()) {
      if (syncedDirectories.contains(file.getKey().getParent())) {
        Path copy = target.resolve(root.relativize(file.getKey()));
        Files.createDirectories(copy.getParent());
        Files.write(copy, survivingContent(file.getValue(), luck));
      }
    }
    return target;
  }

  private byte[] survivingContent(Inode inode, Random luck) throws IOException {
    if (luck == null) {
      return inode.synced;
    }
    byte[] written = content(inode);
    int least = Math.min(inode.synced.length, written.length);
    byte[] mixed = Arrays.copyOf(inode.synced, least + luck.nextInt(written.length - least + 1));
    for (int at = 0; at < mixed.length; at += SECTOR) {
      if (luck.nextBoolean()) {
        System.arraycopy(written, at, mixed, at, Math.min(SECTOR, mixed.length - at));
      }
    }
    return mixed;
  }

  private byte[] content(Inode inode) throws IOException {
    for (Map.Entry<Path, Inode> name : names.entrySet()) {
      if (name.getValue() == inode && Files.exists(name.getKey())) {
        return Files.readAllBytes(name.getKey());
      }
    }
    return inode.synced;
  }

  private void changeName(NameChange change) {
    change.applyTo(names);
    unsyncedNames.add(change);
  }

  private void refuseIfInUse(Path file) throws IOException {
    if (windows && inUse.contains(file)) {
      throw new FileSystemException(file.toString(), null, "being used by another process");
    }
  }

  private synchronized void release(Path file) {
    inUse.remove(file);
  }

  private final class FaultyFile extends OpenFile {
    private final Path path;
    private final Inode inode;
    private final AtomicBoolean closed = new AtomicBoolean();

    FaultyFile(Path path, boolean writable) throws IOException {
      super(path, writable);
      this.path = path;
      inode = names.getOrDefault(path, new Inode());
    }

    @Override
    public void write(long position, byte[] bytes, int offset, int length) throws IOException {
      // In two steps, so that a crash or a failure can tear it. Only the uses count on whole
      // sectors.
      int first =
          path.toString().endsWith(StoreFiles.USES) ? length / 2 / SECTOR * SECTOR : length / 2;
      hook.before("write", path);
      writeWhatFits(position, bytes, offset, first);
      hook.before("finish writing", path);
      writeWhatFits(position + first, bytes, offset + first, length - first);
    }

    private void writeWhatFits(long position, byte[] bytes, int offset, int length)
        throws IOException {
      long room = capacity == Long.MAX_VALUE ? length : capacity - bytesIn(root);
      int fitting = (int) Math.min(length, Math.max(0, room) + Math.max(0, length() - position));
      super.write(position, bytes, offset, fitting);
      if (fitting < length) {
        throw new IOException("No space left on device");
      }
    }

    @Override
    public void truncate(long length) throws IOException {
      hook.before("truncate", path);
      super.truncate(length);
    }

    @Override
    public void sync() throws IOException {
      hook.before("sync", path);
      synchronized (FaultyFiles.this) {
        inode.synced = content(inode);
      }
    }

    @Override
    public void close() {
      super.close();
      if (!closed.getAndSet(true)) {
        release(path);
      }
    }
  }
}
