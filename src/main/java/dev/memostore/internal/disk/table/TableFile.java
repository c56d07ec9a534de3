package dev.memostore.internal.disk.table;

import dev.memostore.internal.disk.file.FileBytes;
import dev.memostore.internal.disk.file.MappedFile;
import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.entry.FieldDecoder;
import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.Map;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Reads a MapDB {@code SortedTableMap} file that has one item in each node. MapDB's own reader
 * believes every length that it meets and visits every page when it opens; this one checks all
 * bounds, and takes the number of items on each page from the journal.
 *
 * <pre>
 * page:  [64-byte file header]  count  key offsets  value offsets  end offset  keys  values
 * key:   0x81, then 20 bytes
 * value: the rest of the {@link Item}
 * </pre>
 */
public final class TableFile {
  static final int PAGE = 1 << 20;
  static final int FILE_HEADER = 64;

  private static final int KEY_NODE = 1 + Key.BYTES;
  private static final byte ONE_KEY = (byte) 0x81;
  private static final int MAX_PAGES = 2000;
  private static final int MAX_PAGE_ITEMS = (PAGE - FILE_HEADER) / (8 + KEY_NODE + 16);
  private static final int GUESSES = 8;
  private static final int LANDMARK_SPACING = 64;
  private static final int LANDMARK_GUESSES = 3;

  public final long id;
  public final long length;
  private final int checksum;

  /** The ordinal of the first item of each page, and last the number of items. */
  private final int[] pageStarts;

  private final MappedFile mapping;
  private final FileBytes bytes;

  /** How many items have their keys inside the file: all, unless it was cut short. */
  private final int searchable;

  /**
   * The first 32 bits of every 64th key, or 0 if that has not been read yet. They fit into the
   * processor's cache, and only steer the search, so threads may race on them.
   */
  private int @Nullable [] landmarks;

  private volatile boolean damaged;

  public TableFile(long id, long length, int checksum, int[] pageStarts, MappedFile mapping) {
    this.id = id;
    this.length = length;
    this.checksum = checksum;
    this.pageStarts = pageStarts;
    this.mapping = mapping;
    bytes = mapping.bytes();
    int pages = pageStarts.length - 1;
    while (pages > 0 && keyPosition(pages - 1, pageStarts[pages]) - 1 > bytes.limit()) {
      pages--;
    }
    searchable = pageStarts[pages];
    damaged = bytes.limit() != length || searchable != count();
  }

  /** Reads a table's description, and maps its file unless it is among those already open. */
  static TableFile read(FieldDecoder in, StoreFiles layout, Map<Long, TableFile> open)
      throws IOException {
    long id = in.int64();
    long length = in.varint();
    int checksum = in.int32();
    int[] pageStarts = new int[in.varintUpTo(MAX_PAGES) + 1];
    for (int page = 1; page < pageStarts.length; page++) {
      pageStarts[page] = pageStarts[page - 1] + 1 + in.varintUpTo(MAX_PAGE_ITEMS);
    }
    TableFile known = open.get(id);
    if (known != null) {
      known.retain();
      return known;
    }
    MappedFile mapping;
    try {
      mapping = layout.files.mapOrOpen(layout.file(id, StoreFiles.TABLE));
    } catch (NoSuchFileException | AccessDeniedException e) {
      mapping = MappedFile.empty();
    }
    return new TableFile(id, length, checksum, pageStarts, mapping);
  }

  void write(FieldEncoder out) {
    out.int64(id).varint(length).int32(checksum).varint(pageStarts.length - 1);
    for (int page = 1; page < pageStarts.length; page++) {
      out.varint(pageStarts[page] - pageStarts[page - 1] - 1);
    }
  }

  static int checksumOf(MappedFile mapping) {
    CRC32C crc = new CRC32C();
    // In pieces through the heap, because JDK 22 to 24 cannot checksum a buffer of a shared arena.
    byte[] piece = new byte[64 * 1024];
    FileBytes all = mapping.bytes();
    for (long at = 0; at < all.limit(); at += piece.length) {
      int count = (int) Math.min(piece.length, all.limit() - at);
      all.get((int) at, piece, 0, count);
      crc.update(piece, 0, count);
    }
    return (int) crc.getValue();
  }

  public int count() {
    return pageStarts[pageStarts.length - 1];
  }

  /** Whether any read so far has met damage. */
  public boolean isDamaged() {
    return damaged;
  }

  /** Why the file is read without a map; null if it has one. */
  public @Nullable IOException mapFailure() {
    return mapping.mapFailure();
  }

  boolean isAbsent() {
    return bytes.limit() == 0;
  }

  public void checkWholeFile() {
    if (checksumOf(mapping) != checksum) {
      damaged = true;
    }
  }

  /** Returns null if the item is damaged. */
  public @Nullable Item item(int ordinal) {
    Item item = ordinal < searchable ? parse(ordinal) : null;
    if (item == null) {
      damaged = true;
    }
    return item;
  }

  private @Nullable Item parse(int ordinal) {
    int page = pageOf(ordinal);
    int offsets = head(page) + 4 + 4 * (pageStarts[page + 1] + ordinal - 2 * pageStarts[page]);
    int from = bytes.getInt(offsets);
    int to = bytes.getInt(offsets + 4);
    if (from < 0 || to < from || to - from > Item.MAX_BYTES || to > bytes.limit() - page * PAGE) {
      return null;
    }
    byte[] item = new byte[Key.BYTES + to - from];
    bytes.get(keyPosition(page, ordinal), item, 0, Key.BYTES);
    bytes.get(page * PAGE + from, item, Key.BYTES, to - from);
    return Item.parse(item);
  }

  /** The ordinal of the key, or -1. The item there has yet to be checked. */
  public int find(Key key) {
    int found = search(key);
    if (found >= 0) {
      return found;
    }
    // A damaged key that misled the search is next to where it ended, and out of order.
    int next = -found - 1;
    if (ascends(next - 2) && ascends(next)) {
      return -1;
    }
    damaged = true;
    return findAmongIntact(key);
  }

  /** The ordinal of a key that starts with these seven bytes, or -1. */
  public int findPrefix(long prefix) {
    int found = search(new Key(prefix << 8, 0, 0));
    int next = found >= 0 ? found : -found - 1;
    return next < searchable && bytes.getLong(keyPosition(next)) >>> 8 == prefix ? next : -1;
  }

  /** A slower search, which believes only keys whose items pass their checksums. */
  public int findAmongIntact(Key key) {
    int low = 0;
    int high = searchable - 1;
    while (low <= high) {
      int middle = (low + high) >>> 1;
      int probe = middle;
      Item item = item(probe);
      while (item == null && probe < high) {
        item = item(++probe);
      }
      int order = item == null ? -1 : key.compareTo(item.key);
      if (order == 0) {
        return probe;
      } else if (order < 0) {
        high = middle - 1;
      } else {
        low = probe + 1;
      }
    }
    return -1;
  }

  /**
   * As {@link Arrays#binarySearch}. Digests are spread evenly, so a key's value tells where it is,
   * and a few ever better guesses touch far less memory than halving does.
   */
  private int search(Key key) {
    int low = 0;
    int high = searchable - 1;
    long target = key.high() >>> 32;
    int probe = searchable == 0 ? 0 : firstGuess(target);
    for (int round = 0; low <= high; round++) {
      probe = round < GUESSES ? Math.max(low, Math.min(high, probe)) : (low + high) >>> 1;
      int at = keyPosition(probe);
      long first = bytes.getLong(at);
      int order =
          first == key.high() ? key.compareTo(keyAt(at)) : Long.compareUnsigned(key.high(), first);
      if (order == 0) {
        return probe;
      } else if (order < 0) {
        high = probe - 1;
      } else {
        low = probe + 1;
      }
      probe += distance(first >>> 32, target);
    }
    return -low - 1;
  }

  private int firstGuess(long target) {
    int[] known = landmarks;
    if (known == null) {
      known = new int[(searchable - 1) / LANDMARK_SPACING + 1];
      landmarks = known;
    }
    int guess = distance(0, target);
    for (int round = 0; round < LANDMARK_GUESSES; round++) {
      int nearest =
          Math.max(
              0, Math.min(known.length - 1, (guess + LANDMARK_SPACING / 2) / LANDMARK_SPACING));
      int landmark = known[nearest];
      if (landmark == 0) {
        landmark = bytes.getInt(keyPosition(nearest * LANDMARK_SPACING));
        known[nearest] = landmark;
      }
      guess = nearest * LANDMARK_SPACING + distance(Integer.toUnsignedLong(landmark), target);
    }
    return guess;
  }

  /** How many items lie, on average, between two keys that start with these 32 bits. */
  private int distance(long from, long to) {
    return (int) (((to - from) * searchable) >> 32);
  }

  /** Whether the key at this ordinal and the next one look right. */
  private boolean ascends(int ordinal) {
    if (ordinal < 0 || ordinal + 1 >= searchable) {
      return true;
    }
    int first = keyPosition(ordinal);
    int second = keyPosition(ordinal + 1);
    return bytes.get(first - 1) == ONE_KEY
        && bytes.get(second - 1) == ONE_KEY
        && keyAt(first).compareTo(keyAt(second)) < 0;
  }

  private Key keyAt(int at) {
    return new Key(bytes.getLong(at), bytes.getLong(at + 8), bytes.getInt(at + 16));
  }

  private int keyPosition(int ordinal) {
    return keyPosition(pageOf(ordinal), ordinal);
  }

  private int keyPosition(int page, int ordinal) {
    int count = pageStarts[page + 1] - pageStarts[page];
    return head(page) + 8 + 8 * count + KEY_NODE * (ordinal - pageStarts[page]) + 1;
  }

  private int pageOf(int ordinal) {
    int guess = (int) ((long) ordinal * (pageStarts.length - 1) / count());
    for (int page = guess; page >= 0 && page >= guess - 1; page--) {
      if (pageStarts[page] <= ordinal && ordinal < pageStarts[page + 1]) {
        return page;
      }
    }
    int found = Arrays.binarySearch(pageStarts, ordinal);
    return found >= 0 ? found : -found - 2;
  }

  private static int head(int page) {
    return page == 0 ? FILE_HEADER : page * PAGE;
  }

  void retain() {
    mapping.retain();
  }

  public void release() {
    mapping.release();
  }
}
