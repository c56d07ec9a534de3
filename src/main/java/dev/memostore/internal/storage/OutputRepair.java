package dev.memostore.internal.storage;

import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.OutputTree;
import dev.memostore.internal.entry.Pieces;
import dev.memostore.internal.storage.OutputManifest.Item;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Makes one declared output what its manifest says. It writes through no link below the output. */
final class OutputRepair {
  private static final String TEMPORARY = ".memostore-restoring-";

  private final OutputManifest manifest;
  private final OutputTree now;
  private final Set<Item> intact = new HashSet<>();

  /** What is there and should not be, a folder's content before the folder. */
  private final NavigableSet<Path> surplus = new TreeSet<>(Comparator.<Path>reverseOrder());

  /** Only looks. */
  OutputRepair(Path output, OutputManifest manifest, FileDigests files) throws IOException {
    this.manifest = manifest;
    this.now = OutputTree.of(output, manifest.isLinked(), files);
    surplus.addAll(now.entries().keySet());
    for (Item item : manifest.items()) {
      BasicFileAttributes there = now.entries().get(item.name());
      surplus.remove(item.name());
      boolean mayBeAlike =
          there != null
              && !there.isOther()
              && (!there.isRegularFile() || there.size() == item.size());
      if (mayBeAlike && item.isLike(OutputManifest.describe(now, item.name(), false, files))) {
        intact.add(item);
      }
    }
  }

  /** Why the job must run instead; null if the output can be put back. */
  @Nullable String obstacle() {
    if (manifest.items().isEmpty() && !surplus.isEmpty()) {
      return "the job left nothing at " + now.root();
    }
    for (Item item : manifest.items()) {
      boolean differs = !intact.contains(item);
      // Such a file may be an input, and so may a new one beside it: putting back would undo
      // somebody's edit.
      if (item.wasFound() && !now.entries().isEmpty() && (differs || !surplus.isEmpty())) {
        return "the job did not write " + pathOf(item) + ", so others have files there too";
      }
      if (item.kind() == OutputManifest.LINK
          && differs
          && (item.name().equals(OutputTree.ITSELF) || !item.linksWithinTheOutput())) {
        return "the link " + pathOf(item) + " leads out of the output";
      }
    }
    return null;
  }

  /** Takes the content of the manifest's files from the stream. */
  void run(InputStream contents) throws IOException {
    for (Item item : manifest.items()) {
      if (intact.contains(item)) {
        contents.skipNBytes(item.size());
      } else {
        putBack(item, contents);
      }
    }
    for (Path name : surplus) {
      delete(name);
    }
  }

  private Path pathOf(Item item) {
    return now.root().resolve(item.name());
  }

  private void putBack(Item item, InputStream contents) throws IOException {
    Path path = pathOf(item);
    Path folder = Objects.requireNonNull(path.getParent());
    if (item.name().equals(OutputTree.ITSELF)) {
      Files.createDirectories(folder);
      removeLeftovers(path);
    } else if (!folder.toRealPath().startsWith(now.root())) {
      // The manifest is a tree, but a file system may take two of its names for one.
      throw new IOException(folder + " leads out of the output " + now.root());
    }
    if (item.kind() == OutputManifest.FOLDER) {
      makeRoomFor(item);
      Files.createDirectory(path);
      return;
    }
    Path temporary =
        folder.resolve(
            temporaryPrefix(path) + Long.toHexString(ThreadLocalRandom.current().nextLong()));
    try {
      if (item.kind() == OutputManifest.LINK) {
        Files.createSymbolicLink(temporary, item.target());
      } else {
        write(item, contents, temporary);
      }
      if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
        makeRoomFor(item);
      }
      // Not synced: what a power cut tears has another digest, and is put back again.
      Files.move(temporary, path, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }

  private static void write(Item item, InputStream contents, Path to) throws IOException {
    try (OutputStream out = Files.newOutputStream(to, StandardOpenOption.CREATE_NEW)) {
      if (item.mode() != OutputManifest.NO_MODE && OutputManifest.hasModes(to)) {
        Files.setPosixFilePermissions(to, OutputManifest.permissionsOf(item.mode()));
      }
      Pieces.copy(contents, out, item.size());
    }
  }

  /** Removes what has the item's name and is of another kind. */
  private void makeRoomFor(Item item) throws IOException {
    for (Iterator<Path> names = surplus.iterator();
        now.entries().containsKey(item.name()) && names.hasNext(); ) {
      Path name = names.next();
      if (item.name().equals(OutputTree.ITSELF) || name.startsWith(item.name())) {
        delete(name);
        names.remove();
      }
    }
    if (now.entries().containsKey(item.name())) {
      delete(item.name());
    }
  }

  private void delete(Path name) throws IOException {
    try {
      Files.deleteIfExists(now.root().resolve(name));
    } catch (DirectoryNotEmptyException holdsIgnoredFiles) {
      // Those are not ours to remove. The output stays changed, and the job runs.
    }
  }

  private static String temporaryPrefix(Path path) {
    return TEMPORARY + Integer.toHexString(String.valueOf(path.getFileName()).hashCode()) + "-";
  }

  /** What a killed run left beside the output. Inside a folder, that is surplus like any other. */
  private static void removeLeftovers(Path output) throws IOException {
    try (DirectoryStream<Path> leftovers =
        Files.newDirectoryStream(
            Objects.requireNonNull(output.getParent()), temporaryPrefix(output) + "*")) {
      for (Path leftover : leftovers) {
        Files.deleteIfExists(leftover);
      }
    }
  }
}
