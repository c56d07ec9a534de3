package dev.memostore.internal.archive;

import dev.memostore.MemoException;
import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.entry.Entry;
import dev.memostore.internal.entry.Header;
import dev.memostore.internal.storage.DiskTier;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Merges an archive into a store. Each entry is checked whole before it takes effect. */
public final class Importer implements AutoCloseable {
  private final Path archive;
  private final SeekableByteChannel file;
  private final DataInputStream frames;
  private final Set<String> functions = new HashSet<>();
  private boolean inEntry;
  private long imported;

  /** The exporter withdrew the entry. */
  private static final class Withdrawn extends IOException {
    private static final long serialVersionUID = 1L;
  }

  /** Checks the archive's kind and secret, so that a caller can do that before it opens a store. */
  public Importer(Path archive, @Nullable String secret) {
    this.archive = archive;
    if (!Files.isReadable(archive) || !Files.isRegularFile(archive)) {
      throw new MemoException(cannot() + "it is not a readable file. Check the path.");
    }
    try {
      file = Files.newByteChannel(archive);
      try {
        frames =
            new DataInputStream(
                ArchiveEnvelope.open(
                    new BufferedInputStream(Channels.newInputStream(file)), secret));
      } catch (IOException | RuntimeException e) {
        file.close();
        throw e;
      }
    } catch (ArchiveEnvelope.WrongArchiveException e) {
      throw new MemoException(cannot() + e.getMessage(), e);
    } catch (IOException e) {
      throw damaged(e);
    }
  }

  /** Returns the number of entries that were added, or replaced an older one. */
  public long importInto(DiskTier diskTier, long now, LongConsumer percentDone) {
    Disk disk = diskTier.disk();
    disk.catchUp();
    long mark = disk.mark();
    try {
      for (ArchiveFrame frame = next(); frame.kind != ArchiveFrame.ARCHIVE_END; frame = next()) {
        Header header = headerOf(frame);
        Entry own = disk.get(header.key());
        inEntry = true;
        if (header.expiresAt() > now
            && (own == null || own.header().createdAt() < header.createdAt())) {
          store(diskTier, header, mark);
        }
        while (inEntry) {
          nextOfEntry();
        }
        percentDone.accept(99 * file.position() / Math.max(1, file.size()));
      }
    } catch (IOException e) {
      throw new MemoException(
          cannot()
              + "the store cannot be written ("
              + e.getMessage()
              + "). Check its space, and import again.",
          e);
    }
    checkEnd();
    percentDone.accept(100);
    return imported;
  }

  /** The functions that have new entries so far. */
  public Set<String> functions() {
    return functions;
  }

  private void store(DiskTier diskTier, Header header, long mark) throws IOException {
    try {
      if (diskTier.put(header, this::copyPayload, mark) == Disk.Outcome.STORED) {
        imported++;
        functions.add(header.function());
      }
    } catch (Withdrawn e) {
      // The store keeps nothing of a payload that throws.
    }
  }

  private void copyPayload(OutputStream out) throws IOException {
    while (inEntry) {
      ArchiveFrame frame = nextOfEntry();
      if (frame.kind == ArchiveFrame.ENTRY_VOID) {
        throw new Withdrawn();
      }
      out.write(frame.bytes);
    }
  }

  private ArchiveFrame nextOfEntry() {
    ArchiveFrame frame = next();
    inEntry = frame.kind == ArchiveFrame.DATA;
    if (!inEntry && frame.kind != ArchiveFrame.ENTRY_END && frame.kind != ArchiveFrame.ENTRY_VOID) {
      throw damaged(new IOException("an entry has no end"));
    }
    return frame;
  }

  private ArchiveFrame next() {
    try {
      return ArchiveFrame.read(frames);
    } catch (IOException e) {
      throw damaged(e);
    }
  }

  private Header headerOf(ArchiveFrame frame) {
    try {
      return frame.header();
    } catch (IOException e) {
      throw damaged(e);
    }
  }

  /** Reading past the last frame makes gzip check its trailer. */
  private void checkEnd() {
    try {
      if (frames.read() >= 0) {
        throw new IOException("it goes on after its end");
      }
    } catch (IOException e) {
      throw damaged(e);
    }
  }

  private MemoException damaged(IOException cause) {
    return new MemoException(
        cannot()
            + "it is damaged ("
            + (cause instanceof EOFException ? "it ends too early" : cause.getMessage())
            + "). "
            + imported
            + " whole entries were imported, and nothing was lost. Copy or export it again.",
        cause);
  }

  private String cannot() {
    return "Cannot import " + archive + ": ";
  }

  @Override
  public void close() {
    try (file) {
      frames.close();
    } catch (IOException e) {
      // It was only read.
    }
  }
}
