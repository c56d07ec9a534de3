package dev.memostore.internal.disk.file;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.AccessMode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The files of a store that this user may not use, such as root leaves behind. Whoever may write to
 * the directory can still replace them. The lock is {@link StoreLock}'s to replace, and journals
 * and tables go with the next generation.
 */
public final class ForeignFiles {
  private ForeignFiles() {}

  public static boolean isUnwritable(Path file) {
    return isDenied(file, AccessMode.WRITE);
  }

  static boolean isUnreadable(Path file) {
    return isDenied(file, AccessMode.READ);
  }

  private static boolean isDenied(Path file, AccessMode mode) {
    try {
      file.getFileSystem().provider().checkAccess(file, mode);
      return false;
    } catch (IOException e) {
      return e instanceof AccessDeniedException;
    }
  }

  /** Names a file that is of no use, and why: its permissions, or else {@code otherwise}. */
  public static String describeLoss(Path file, String otherwise) {
    return file
        + " "
        + (isUnreadable(file)
            ? "belongs to " + Ownership.ownerOf(file) + " and may not be read"
            : otherwise);
  }

  public static List<Path> in(StoreFiles layout) throws IOException {
    List<Path> found = new ArrayList<>();
    for (Path file :
        List.of(
            layout.lockFile(),
            layout.claimsFile(),
            layout.blobDirectory(),
            layout.waitsDirectory())) {
      if (isUnwritable(file)) {
        found.add(file);
      }
    }
    for (StoreFiles.Numbered file : layout.numberedFiles()) {
      if (file.kind().equals(StoreFiles.TABLE)
          ? isUnreadable(file.path())
          : isUnwritable(file.path())) {
        found.add(file.path());
      }
    }
    return found;
  }

  /**
   * Why this user must not change the store, or null. Only the owner may give up unreadable files.
   */
  static @Nullable String obstacleIn(StoreFiles layout) throws IOException {
    if (!Files.isWritable(layout.root)) {
      return "there is no permission to write to it, or its file system is read-only";
    }
    for (Path file : in(layout)) {
      if ((isUnreadable(file) || Ownership.isSticky(layout.root))
          && !Ownership.isMine(layout.root)) {
        return "there is no permission to use "
            + file
            + ", which belongs to "
            + Ownership.ownerOf(file);
      }
    }
    return null;
  }

  /** Puts files of this user in their place, with all that is readable. Needs the store's lock. */
  public static void replace(StoreFiles layout, Consumer<String> warnings) throws IOException {
    for (Path file : in(layout)) {
      String name = file.toString();
      if (Files.isDirectory(file)) {
        replaceDirectory(layout, file, warnings);
      } else if (name.endsWith(StoreFiles.USES)) {
        byte[] uses = layout.files.readStart(file, Integer.MAX_VALUE);
        layout.files.delete(file);
        layout.files.writeSynced(file, uses);
      } else if (file.equals(layout.claimsFile())
          || name.endsWith(StoreFiles.TEMPORARY)
          || name.endsWith(StoreFiles.PART)) {
        layout.files.delete(file);
      }
    }
  }

  /** Another user's directory cannot be emptied, only renamed. */
  private static void replaceDirectory(StoreFiles layout, Path directory, Consumer<String> warnings)
      throws IOException {
    if (layout.files.tryDelete(directory)) {
      return;
    }
    Path aside = Path.of(directory + "." + System.currentTimeMillis() + ".old");
    layout.files.rename(directory, aside);
    warnings.accept(
        "The store could not write to %s, which belongs to %s, and now does without it. Have that user delete %s."
            .formatted(directory, Ownership.ownerOf(aside), aside));
    for (String name : Files.isReadable(aside) ? FileOps.list(aside) : new String[0]) {
      if (StoreFiles.parseBlob(name) != null && Files.isReadable(aside.resolve(name))) {
        Path copy = Files.copy(aside.resolve(name), layout.createBlobDirectory().resolve(name));
        Ownership.inherit(copy);
        try (OpenFile written = layout.files.open(copy, true)) {
          written.sync();
        }
      }
    }
    if (Files.isDirectory(directory)) {
      layout.files.syncDirectory(directory);
    }
  }
}
