package dev.memostore.internal.dependency;

import dev.memostore.internal.entry.FieldEncoder;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.reflect.ClassBytes;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.nio.charset.Charset;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.PosixFilePermission;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TimeZone;
import java.util.TreeSet;
import org.apache.commons.codec.digest.DigestUtils;
import org.jspecify.annotations.Nullable;

/** Looks at what a dependency is now. Each kind's digest is part of the format. */
public final class DependencyProbe {
  /** Stands for what was not read, and is equal to nothing that is stored. */
  static final Key UNREADABLE = new Key(0, 0, 1);

  public final FileDigests files;

  public DependencyProbe(FileDigests files) {
    this.files = files;
  }

  /** Never throws. The loader finds resources. */
  public Key digestNow(Dependency dependency, ClassLoader loader) {
    try {
      return dependency.kind().isAboutFiles()
          ? ofPath(dependency.kind(), dependency.file(), dependency.without())
          : ofName(dependency.kind(), dependency.name(), loader);
    } catch (IOException | RuntimeException e) {
      return UNREADABLE;
    }
  }

  Key ofPath(Dependency.Kind kind, Path path, List<Path> without) throws IOException {
    return switch (kind) {
      case FILE -> files.stateOf(path, without).digest();
      case STAMP -> ofStamps(path, without);
      case PRESENCE -> ofPresence(path);
      case LISTING -> ofListing(namesIn(path), path, without);
      case OUTPUT -> ofOutput(path);
      default -> throw new IllegalArgumentException(kind + " is not about files");
    };
  }

  /** Values count by digest, since they may be secrets. */
  static Key ofName(Dependency.Kind kind, String name, ClassLoader loader) throws IOException {
    if (kind == Dependency.Kind.RESOURCE) {
      return ofResource(name, loader);
    }
    String value =
        switch (kind) {
          case PROPERTY -> System.getProperty(name);
          case DEFAULT -> defaultOf(name);
          default -> System.getenv(name);
        };
    return value == null ? FileState.MISSING : digestOf(new FieldEncoder().text(name).text(value));
  }

  private static String defaultOf(String name) throws IOException {
    return switch (name) {
      case Dependency.TIME_ZONE -> TimeZone.getDefault().getID();
      case Dependency.LOCALE ->
          String.join(
              " ",
              Locale.getDefault().toLanguageTag(),
              Locale.getDefault(Locale.Category.DISPLAY).toLanguageTag(),
              Locale.getDefault(Locale.Category.FORMAT).toLanguageTag());
      case Dependency.CHARSET -> Charset.defaultCharset().name();
      default -> throw new IOException("the default " + name + " is not known to this version");
    };
  }

  private static Key ofResource(String name, ClassLoader loader) throws IOException {
    FieldEncoder out = new FieldEncoder();
    List<URL> urls = Collections.list(loader.getResources(name));
    for (URL url : urls) {
      try (InputStream in = ClassBytes.open(url)) {
        out.raw(DigestUtils.sha256(in));
      }
    }
    return urls.isEmpty() ? FileState.MISSING : digestOf(out);
  }

  private static Key ofPresence(Path path) throws IOException {
    BasicFileAttributes attributes = FileDigests.attributesOf(path);
    return attributes == null
        ? FileState.MISSING
        : new Key(0, 0, attributes.isDirectory() ? 'd' : 'f');
  }

  private Key ofStamps(Path path, List<Path> without) throws IOException {
    FieldEncoder out = new FieldEncoder().key(ofPresence(path));
    for (Map.Entry<String, FileTree.Item> entry : files.entriesOf(path, without).entrySet()) {
      FileTree.Item item = entry.getValue();
      out.text(entry.getKey())
          .int64(
              item.kind() == FileTree.Kind.FILE
                  ? files.settledStampOf(item.path())
                  : item.kind().code);
    }
    return digestOf(out);
  }

  /** Null if it is no folder. */
  @Nullable List<Path> namesIn(Path folder) throws IOException {
    if (!Files.isDirectory(folder)) {
      return null;
    }
    List<Path> names = new ArrayList<>();
    try (DirectoryStream<Path> entries = Files.newDirectoryStream(folder)) {
      for (Path entry : entries) {
        if (!files.passesOver(entry) && !files.isStore(entry)) {
          names.add(entry);
        }
      }
    } catch (DirectoryIteratorException e) {
      throw e.getCause();
    }
    return names;
  }

  static Key ofListing(@Nullable List<Path> entries, Path folder, List<Path> without) {
    if (entries == null) {
      return FileState.MISSING;
    }
    Set<Path> skipped = new HashSet<>();
    for (Path output : without) {
      skipped.add(output.toAbsolutePath().normalize());
    }
    SortedSet<String> names = new TreeSet<>();
    for (Path entry : entries) {
      if (!skipped.contains(entry.toAbsolutePath().normalize())) {
        names.add(PathNames.below(folder, entry));
      }
    }
    FieldEncoder out = new FieldEncoder();
    names.forEach(out::text);
    return digestOf(out);
  }

  /** The content's digest, unless a file may be executed: then of that and those files' names. */
  private Key ofOutput(Path path) throws IOException {
    FileDigests.Listed output = files.withEntries(path);
    Key content = output.state().digest();
    if (!path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
      return content;
    }
    FieldEncoder out = null;
    for (Map.Entry<String, FileTree.Item> entry : output.entries().entrySet()) {
      FileTree.Item item = entry.getValue();
      if (item.kind() == FileTree.Kind.FILE
          && Files.getPosixFilePermissions(item.path())
              .contains(PosixFilePermission.OWNER_EXECUTE)) {
        out = (out == null ? new FieldEncoder().key(content) : out).text(entry.getKey());
      }
    }
    return out == null ? content : digestOf(out);
  }

  private static Key digestOf(FieldEncoder fields) {
    return Key.of(DigestUtils.sha256(fields.toBytes()));
  }
}
