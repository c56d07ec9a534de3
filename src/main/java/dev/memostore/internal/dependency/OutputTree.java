package dev.memostore.internal.dependency;

import java.io.IOException;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What is at one declared output now. Unlike a digest, it follows no link below the output: it says
 * what may be stored and replaced.
 *
 * @param root where the output is, with the links above it resolved
 * @param entries by their path below the root, which is empty for the root itself; a folder comes
 *     before its content
 */
public record OutputTree(Path root, SortedMap<Path, BasicFileAttributes> entries) {
  public static final Path ITSELF = Path.of("");

  /**
   * Leaves out the ignored files and the store's. An output that is a link is followed only if
   * asked.
   */
  public static OutputTree of(Path output, boolean followsLink, FileDigests files)
      throws IOException {
    Path absolute = output.toAbsolutePath();
    Path root =
        !followsLink && Files.isSymbolicLink(absolute)
            ? PathNames.real(Objects.requireNonNull(absolute.getParent()))
                .resolve(absolute.getFileName())
            : PathNames.real(absolute);
    SortedMap<Path, BasicFileAttributes> entries = new TreeMap<>();
    if (Files.exists(root, LinkOption.NOFOLLOW_LINKS)) {
      Files.walkFileTree(
          root,
          new SimpleFileVisitor<>() {
            @Override
            public FileVisitResult preVisitDirectory(Path folder, BasicFileAttributes attributes)
                throws IOException {
              return add(folder, attributes)
                  ? FileVisitResult.CONTINUE
                  : FileVisitResult.SKIP_SUBTREE;
            }

            @Override
            public FileVisitResult visitFile(Path file, BasicFileAttributes attributes)
                throws IOException {
              add(file, attributes);
              return FileVisitResult.CONTINUE;
            }

            private boolean add(Path entry, BasicFileAttributes attributes) throws IOException {
              Path name = root.relativize(entry);
              boolean counts = !files.leavesOut(output, name, entry);
              if (counts) {
                entries.put(name, attributes);
              }
              return counts;
            }
          });
    }
    return new OutputTree(root, entries);
  }

  /**
   * The stamp of each file and link in the outputs, so that one can tell later which of them a job
   * has written.
   */
  public static Map<Path, Long> stampsOf(List<Path> outputs, FileDigests files) throws IOException {
    Map<Path, Long> stamps = new HashMap<>();
    for (Path output : outputs) {
      OutputTree tree = of(output, true, files);
      tree.entries.forEach(
          (name, attributes) -> {
            if (!attributes.isDirectory()) {
              stamps.put(tree.root.resolve(name), FileStamp.hashOrZero(tree.root.resolve(name)));
            }
          });
    }
    return stamps;
  }

  public boolean isUntouchedSince(Map<Path, Long> stamps, Path name) {
    Long before = stamps.get(root.resolve(name));
    return before != null && before == FileStamp.hashOrZero(root.resolve(name));
  }
}
