package dev.memostore.internal.disk.file;

import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The names of a store's files. A file with any other name is the user's, and is never touched. */
public final class StoreFiles {
  static final int FORMAT = 1;
  public static final String JOURNAL = ".journal";
  public static final String MIRROR = ".mirror";
  public static final String TABLE = ".table";
  public static final String USES = ".uses";
  public static final String TEMPORARY = ".tmp";

  /** A blob that is still being written. */
  public static final String PART = ".part";

  private static final String PREFIX = "memostore-";
  private static final String FORMAT_PREFIX = PREFIX + "format-";
  private static final String LOCK = PREFIX + "lock";
  private static final String BLOBS = PREFIX + "blobs";
  private static final String CLAIMS = PREFIX + "claims";
  private static final String WAITS = PREFIX + "waits";
  private static final String BLOB = ".blob";
  private static final int NUMBER_DIGITS = 16;
  private static final int KEY_DIGITS = 2 * Key.BYTES;
  private static final List<String> KINDS = List.of(JOURNAL, MIRROR, TABLE, USES, TEMPORARY, PART);
  private static final HexFormat HEX = HexFormat.of();

  public final Path root;
  public final FileOps files;

  /** A file named {@code memostore-NUMBER.KIND}. */
  public record Numbered(Path path, long number, String kind) {}

  public record BlobName(Key key, long id) {}

  public StoreFiles(Path root, FileOps files) {
    this.root = root;
    this.files = files;
  }

  public Path file(long number, String kind) {
    return root.resolve(PREFIX + HEX.toHexDigits(number) + kind);
  }

  /** The version is in the name, where damage cannot turn it into another. */
  public Path formatFile() {
    return root.resolve(FORMAT_PREFIX + FORMAT);
  }

  Path lockFile() {
    return root.resolve(LOCK);
  }

  public Path claimsFile() {
    return root.resolve(CLAIMS);
  }

  public Path waitsDirectory() {
    return root.resolve(WAITS);
  }

  public Path blobDirectory() {
    return root.resolve(BLOBS);
  }

  /** Creates it, durably, if it is missing. */
  public Path createBlobDirectory() throws IOException {
    Path directory = blobDirectory();
    if (!Files.isDirectory(directory)) {
      files.createDirectory(directory);
      Ownership.inherit(directory);
      files.syncDirectory(root);
    }
    return directory;
  }

  public Path blob(Key key, long id) {
    return blobDirectory().resolve(HEX.formatHex(key.bytes()) + "-" + HEX.toHexDigits(id) + BLOB);
  }

  public static @Nullable BlobName parseBlob(String name) {
    int idEnd = KEY_DIGITS + 1 + NUMBER_DIGITS;
    if (name.length() != idEnd + BLOB.length()
        || !name.endsWith(BLOB)
        || !isHex(name, 0, KEY_DIGITS)
        || name.charAt(KEY_DIGITS) != '-'
        || !isHex(name, KEY_DIGITS + 1, idEnd)) {
      return null;
    }
    return new BlobName(
        Key.of(HEX.parseHex(name, 0, KEY_DIGITS)),
        HexFormat.fromHexDigitsToLong(name, KEY_DIGITS + 1, idEnd));
  }

  public List<Numbered> numberedFiles() throws IOException {
    List<Numbered> found = new ArrayList<>();
    for (String name : FileOps.list(root)) {
      Numbered file = parse(name);
      if (file != null) {
        found.add(file);
      }
    }
    return found;
  }

  /** The generation in force: that of the newest journal, or failing any, of the newest mirror. */
  public long currentGeneration() throws IOException {
    long journal = 0;
    long mirror = 0;
    boolean unfinished = false;
    for (Numbered file : numberedFiles()) {
      switch (file.kind()) {
        case JOURNAL -> journal = Math.max(journal, file.number());
        case MIRROR -> mirror = Math.max(mirror, file.number());
        default -> unfinished |= file.kind().equals(TEMPORARY);
      }
    }
    return journal != 0 || (unfinished && Files.exists(file(mirror, TEMPORARY))) ? journal : mirror;
  }

  /** Starts from the time, so that a store that is deleted and made again repeats no name. */
  public long nextGeneration() throws IOException {
    long highest = 0;
    for (Numbered file : numberedFiles()) {
      if (!file.kind().equals(PART)) {
        highest = Math.max(highest, file.number());
      }
    }
    return highest == 0 ? System.currentTimeMillis() << 12 : highest + 1;
  }

  /** The highest format version that the directory declares, or 0. */
  int declaredFormat() throws IOException {
    int highest = 0;
    for (String name : FileOps.list(root)) {
      highest = Math.max(highest, formatOf(name));
    }
    return highest;
  }

  /** Cause and fix if a later release has taken the directory over; otherwise null. */
  public @Nullable String newerFormat() throws IOException {
    int format = declaredFormat();
    return format <= FORMAT
        ? null
        : "it has format %s, which is newer than this release's format %s. Upgrade memostore, or use another directory."
            .formatted(format, FORMAT);
  }

  public void checkFormat() throws IOException {
    String newer = newerFormat();
    if (newer != null) {
      throw new IOException("Cannot write to the store in " + root + ": " + newer);
    }
  }

  boolean owns(String name) {
    return List.of(LOCK, BLOBS, CLAIMS, WAITS).contains(name)
        || formatOf(name) > 0
        || parse(name) != null;
  }

  private static int formatOf(String name) {
    try {
      return name.startsWith(FORMAT_PREFIX)
          ? Integer.parseUnsignedInt(name.substring(FORMAT_PREFIX.length()))
          : 0;
    } catch (NumberFormatException notOurs) {
      return 0;
    }
  }

  private @Nullable Numbered parse(String name) {
    int end = PREFIX.length() + NUMBER_DIGITS;
    if (name.length() <= end
        || !name.startsWith(PREFIX)
        || !isHex(name, PREFIX.length(), end)
        || !KINDS.contains(name.substring(end))) {
      return null;
    }
    long number = HexFormat.fromHexDigitsToLong(name, PREFIX.length(), end);
    return new Numbered(root.resolve(name), number, name.substring(end));
  }

  private static boolean isHex(String text, int from, int to) {
    for (int i = from; i < to; i++) {
      if (!HexFormat.isHexDigit(text.charAt(i))) {
        return false;
      }
    }
    return true;
  }
}
