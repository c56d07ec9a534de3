package dev.memostore.internal.storage;

import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.value.NotStorableException;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystems;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Files with their digests: a count, then each path (modified UTF-8) and its 20 bytes. */
final class FileStatesFormat implements Notes.Format<List<FileState>> {
  static final FileStatesFormat FORMAT = new FileStatesFormat();

  private FileStatesFormat() {}

  @Override
  public List<FileState> absent() {
    return List.of();
  }

  @Override
  public List<FileState> read(DataInputStream in) throws IOException {
    List<FileState> files = new ArrayList<>();
    byte[] digest = new byte[Key.BYTES];
    for (int left = in.readInt(); left > 0; left--) {
      String name = in.readUTF();
      in.readFully(digest);
      try {
        files.add(new FileState(Path.of(name), Key.of(digest)));
      } catch (InvalidPathException e) {
        throw new IOException("it depends on a file that this system cannot name", e);
      }
    }
    return files;
  }

  @Override
  public void write(List<FileState> files, DataOutputStream out) throws IOException {
    out.writeInt(files.size());
    for (FileState file : files) {
      Path path = file.path();
      if (!path.getFileSystem().equals(FileSystems.getDefault())) {
        throw new NotStorableException(
            "it depends on "
                + path
                + ", which is not in the default file system. Pass that path"
                + " to the function as an argument.");
      }
      out.writeUTF(path.toString().replace(File.separatorChar, '/'));
      out.write(file.digest().bytes());
    }
  }
}
