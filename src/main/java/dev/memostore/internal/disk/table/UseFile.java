package dev.memostore.internal.disk.table;

import dev.memostore.internal.disk.file.FileOps;
import dev.memostore.internal.disk.file.OpenFile;
import dev.memostore.internal.disk.file.StoreFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The {@link EntryUse} of each entry of one table, by ordinal. These are hints: the file is never
 * synced, and what is missing or damaged reads as no use. Quick in ascending order. Not
 * thread-safe.
 */
public final class UseFile implements AutoCloseable {
  /** No slot straddles two sectors, so no crash can tear one. */
  private static final int SECTOR = 512;

  private static final int SECTOR_SLOTS = SECTOR / EntryUse.BYTES;
  private static final int BLOCK_SECTORS = 16;
  private static final int BLOCK_SLOTS = BLOCK_SECTORS * SECTOR_SLOTS;

  /** The space of an entry's slot, with its share of the padding, rounded up. */
  static final int BYTES_PER_ENTRY = EntryUse.BYTES + 1;

  private final FileOps files;
  private final Path path;
  private final ByteBuffer block = ByteBuffer.allocate(BLOCK_SECTORS * SECTOR);
  private @Nullable OpenFile file;
  private boolean writable;
  private int blockNumber = -1;
  private int changedUpTo;

  public UseFile(StoreFiles layout, long table) throws IOException {
    files = layout.files;
    path = layout.file(table, StoreFiles.USES);
    file = files.openIfPresent(path);
  }

  public EntryUse get(int ordinal) throws IOException {
    EntryUse use = EntryUse.read(block, load(ordinal));

    return use == null ? EntryUse.NONE : use;
  }

  /** Takes effect by {@link #flush}. Needs the store's lock. */
  public void set(int ordinal, EntryUse use) throws IOException {
    int at = load(ordinal);
    use.write(block, at);
    changedUpTo = Math.max(changedUpTo, at + EntryUse.BYTES);
  }

  public void flush() throws IOException {
    if (changedUpTo == 0) {
      return;
    }
    if (file == null || !writable) {
      close();
      file = files.open(path, true);
      writable = true;
    }
    file.write(blockStart(), block.array(), 0, changedUpTo);
    changedUpTo = 0;
  }

  public boolean isDamaged(int entries) throws IOException {
    for (int ordinal = 0; file != null && ordinal < entries; ordinal++) {
      if (EntryUse.read(block, load(ordinal)) == null) {
        return true;
      }
    }
    return false;
  }

  private int load(int ordinal) throws IOException {
    if (ordinal / BLOCK_SLOTS != blockNumber) {
      flush();
      blockNumber = ordinal / BLOCK_SLOTS;
      int count = file == null ? 0 : file.read(blockStart(), block.array(), 0, block.capacity());
      Arrays.fill(block.array(), count, block.capacity(), (byte) 0);
    }
    return ordinal % BLOCK_SLOTS / SECTOR_SLOTS * SECTOR + ordinal % SECTOR_SLOTS * EntryUse.BYTES;
  }

  private long blockStart() {
    return (long) blockNumber * block.capacity();
  }

  @Override
  public void close() {
    if (file != null) {
      file.close();
    }
  }
}
