package dev.memostore.internal.archive;

import dev.memostore.MemoException;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.storage.DiskTier;
import dev.memostore.internal.text.Log;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Collection;
import java.util.Set;
import java.util.UUID;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Writes a store's entries to an archive, which appears whole or not at all. */
public final class Exporter {
  private final DiskTier diskTier;
  private final Set<String> functions;
  private final long now;
  private final LongConsumer entriesSeen;
  private long seen;
  private long exported;
  private long unreadable;

  /**
   * With no functions named, all are exported. Entries that have expired by {@code now} are not.
   */
  public Exporter(
      DiskTier diskTier, Collection<String> functions, long now, LongConsumer entriesSeen) {
    this.diskTier = diskTier;
    this.functions = Set.copyOf(functions);
    this.now = now;
    this.entriesSeen = entriesSeen;
  }

  /** Returns the number of entries. */
  public long exportTo(Path archive, @Nullable String secret) {
    String cannot = "Cannot export to " + archive + ": ";
    Path folder = archive.toAbsolutePath().getParent();
    if (folder == null || Files.isDirectory(archive)) {
      throw new MemoException(cannot + "it is a directory. Name a file.");
    }
    diskTier.disk().catchUp();
    try {
      Path draft = folder.resolve(".memostore-export-" + UUID.randomUUID() + ".tmp");
      try {
        try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(draft))) {
          ArchiveEnvelope.write(out, secret, frames -> writeAll(new DataOutputStream(frames)));
        }
        sync(draft);
        Files.move(draft, archive, StandardCopyOption.ATOMIC_MOVE);
      } finally {
        Files.deleteIfExists(draft);
      }
    } catch (NoSuchFileException | AccessDeniedException e) {
      throw new MemoException(
          cannot + folder + " is missing or not writable. Choose another place.", e);
    } catch (IOException e) {
      throw new MemoException(cannot + e.getMessage() + ". Check the space in " + folder + ".", e);
    }
    if (unreadable > 0) {
      Log.warn(
          unreadable
              + " damaged or just removed entries were left out of "
              + archive
              + ". Run verify on the store.");
    }
    return exported;
  }

  /** Or a power loss could leave an empty file in the place of the former archive. */
  private static void sync(Path file) throws IOException {
    boolean interrupted = Thread.interrupted(); // The flag would close the channel.
    try (FileChannel written = FileChannel.open(file, StandardOpenOption.WRITE)) {
      written.force(true);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private void writeAll(DataOutputStream out) throws IOException {
    try {
      diskTier.disk().inventory().forEach(entry -> writeIfChosen(entry, out));
    } catch (UncheckedIOException e) {
      throw e.getCause();
    }
    ArchiveFrame.of(ArchiveFrame.ARCHIVE_END).write(out);
  }

  private void writeIfChosen(Entry entry, DataOutputStream out) {
    Header header = entry.header();
    if ((functions.isEmpty() || functions.contains(header.function()))
        && header.expiresAt() > now) {
      emit(ArchiveFrame.of(header), out);
      emit(
          ArchiveFrame.of(
              writePayload(diskTier.plain(entry), out)
                  ? ArchiveFrame.ENTRY_END
                  : ArchiveFrame.ENTRY_VOID),
          out);
    }
    entriesSeen.accept(++seen);
  }

  /** Returns whether all of it could be read. */
  private boolean writePayload(Entry entry, DataOutputStream out) {
    try (InputStream in = entry.open()) {
      for (byte[] piece = in.readNBytes(ArchiveFrame.LONGEST);
          piece.length > 0;
          piece = in.readNBytes(ArchiveFrame.LONGEST)) {
        emit(new ArchiveFrame(ArchiveFrame.DATA, piece), out);
      }
      exported++;
      return true;
    } catch (IOException e) {
      unreadable++;
      return false;
    }
  }

  /** Unchecked, so that a failure to write is not taken for a damaged entry. */
  private static void emit(ArchiveFrame frame, DataOutputStream out) {
    try {
      frame.write(out);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
