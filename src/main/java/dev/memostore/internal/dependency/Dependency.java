package dev.memostore.internal.dependency;

import dev.memostore.internal.entry.Key;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One thing outside the key that a result rests on, and what it was.
 *
 * @param name of a setting or resource; for a path, its {@link PathNames name}
 * @param path null unless the kind is about files
 * @param without the outputs that a folder's digest leaves out
 */
public record Dependency(
    Kind kind, String name, @Nullable Path path, List<Path> without, Key digest) {
  // The names of the defaults, which are part of the format.
  public static final String TIME_ZONE = "time zone";
  public static final String LOCALE = "locale";
  public static final String CHARSET = "charset";

  /** What is looked at. The codes are part of the format. */
  public enum Kind {
    /** The content of a file, or of all in a folder. */
    FILE('f', "the file"),
    /**
     * The sizes and times of a file or of all in a folder, where those are read or the content is
     * huge.
     */
    STAMP('s', "the file"),
    /** Whether a path is a file, a folder or nothing. */
    PRESENCE('e', "the presence of"),
    /** The names in a folder. */
    LISTING('l', "the listing of"),
    /** What the computation left at a path: content, and which files may be executed. */
    OUTPUT('o', "the output"),
    PROPERTY('p', "the system property"),
    VARIABLE('v', "the environment variable"),
    RESOURCE('r', "the resource"),
    /** The JVM's time zone, locale or charset, whether a property or the code has set it. */
    DEFAULT('d', "the default");

    public final char code;
    private final String noun;

    Kind(char code, String noun) {
      this.code = code;
      this.noun = noun;
    }

    public String phrase(Object subject) {
      return noun + " " + subject;
    }

    public boolean isAboutFiles() {
      return !isSetting() && this != RESOURCE;
    }

    public boolean isSetting() {
      return this == PROPERTY || this == VARIABLE || this == DEFAULT;
    }
  }

  public static Dependency onPath(Kind kind, Path path, List<Path> without, Key digest) {
    return new Dependency(kind, PathNames.of(path), path, without, digest);
  }

  public static Dependency onName(Kind kind, String name, Key digest) {
    return new Dependency(kind, name, null, List.of(), digest);
  }

  public Path file() {
    return Objects.requireNonNull(path);
  }

  public boolean isMissing() {
    return digest.equals(FileState.MISSING);
  }

  /** For people: a file by its path alone, and anything else with what it is. */
  public String label() {
    return kind == Kind.FILE || kind == Kind.STAMP || kind == Kind.OUTPUT
        ? file().toString()
        : phrase();
  }

  public String phrase() {
    return kind.phrase(path == null ? name : path);
  }
}
