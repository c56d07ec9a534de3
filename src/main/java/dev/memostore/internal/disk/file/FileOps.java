package dev.memostore.internal.disk.file;

import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileAttribute;
import org.jspecify.annotations.Nullable;

/**
 * Every way in which the store opens or changes files, so that tests can put a failing file system
 * in its place. An interrupt fails none of these, and the thread keeps its flag.
 */
public class FileOps {
  public OpenFile open(Path file, boolean writable) throws IOException {
    if (writable) {
      Ownership.createFile(file);
    }
    return new OpenFile(file, writable);
  }

  public void createDirectory(Path directory, FileAttribute<?>... attributes) throws IOException {
    Files.createDirectory(directory, attributes);
  }

  /** What the mount calls its file system, such as "ext4"; empty if that is unknown. */
  public String fileSystemType(Path directory) {
    try {
      return Files.getFileStore(directory).type();
    } catch (IOException unknown) {
      return "";
    }
  }

  public MappedFile map(Path file) throws IOException {
    boolean interrupted = false;
    try {
      while (true) {
        interrupted |= Thread.interrupted();
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.READ)) {
          return MappedFile.of(channel);
        } catch (ClosedByInterruptException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Maps a file, or where that fails, opens it for plain reads. */
  public final MappedFile mapOrOpen(Path file) throws IOException {
    try {
      return map(file);
    } catch (IOException e) {
      return MappedFile.unmapped(open(file, false), e);
    }
  }

  /** Only another user's file is ever replaced: Windows could not do that while it is open. */
  public void rename(Path from, Path to) throws IOException {
    Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
  }

  public void delete(Path file) throws IOException {
    Files.deleteIfExists(file);
  }

  /** Makes the names in a directory survive a power loss. */
  public void syncDirectory(Path directory) throws IOException {
    // This kind of channel is the one that interrupts do not close.
    try (var channel = AsynchronousFileChannel.open(directory, StandardOpenOption.READ)) {
      channel.force(true);
    } catch (NoSuchFileException e) {
      throw e;
    } catch (IOException e) {
      // Windows and some network file systems cannot sync a directory, and offer nothing instead.
    }
  }

  /** False if the file stays, as it does on Windows while anyone has it open or mapped. */
  public final boolean tryDelete(Path file) {
    try {
      delete(file);
      return true;
    } catch (IOException e) {
      return false;
    }
  }

  public final void writeSynced(Path file, byte[] content) throws IOException {
    try (OpenFile out = open(file, true)) {
      out.truncate(0);
      out.write(0, content);
      out.sync();
    }
  }

  /** Null if the file is missing, or as good as missing, because this user may not read it. */
  public final @Nullable OpenFile openIfPresent(Path file) throws IOException {
    try {
      return open(file, false);
    } catch (NoSuchFileException | AccessDeniedException e) {
      return null;
    }
  }

  /** The first {@code max} bytes of a file; none if it is missing. */
  public final byte[] readStart(Path file, int max) throws IOException {
    try (OpenFile in = openIfPresent(file)) {
      return in == null ? new byte[0] : in.readRest(0, max);
    }
  }

  /** The names in a directory; none if it is missing. */
  public static String[] list(Path directory) throws IOException {
    String[] names = directory.toFile().list();
    if (names == null && Files.isDirectory(directory)) {
      // Perhaps it was created just now.
      names = directory.toFile().list();
      if (names == null) {
        throw new IOException("Cannot list " + directory);
      }
    }
    return names == null ? new String[0] : names;
  }
}
