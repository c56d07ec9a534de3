package dev.memostore.internal.code;

import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.UntrackedUse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** What inference expects one call to use outside the JVM. */
public final class Findings {
  /** How sure it is that the call itself does this. */
  public enum Certainty {
    SURE,
    /** A string may be the name of a file, or a static initializer may have read it long ago. */
    GUESS
  }

  /** The place is worked out only if a message needs it. */
  public record FileFinding(
      Path path, FileAccess access, Certainty certainty, Supplier<String> place) {}

  /** A property, variable or resource. */
  public record NameFinding(Dependency.Kind kind, String name, Certainty certainty) {}

  /** What a doubt is about, which decides who else may answer it. */
  public enum Topic {
    /** Answered by {@code dependsOn}, or by the agent. */
    READ_NAME,
    /** Answered by {@code outputs}, or by the agent. */
    WRITTEN_NAME,
    /** The network, a process, or a computed property or resource, which the agent sees. */
    OBSERVABLE,
    OTHER
  }

  /**
   * Something that cannot be tracked.
   *
   * @param isInMemoizedMethod whether it may be the concern of a memoized call that this one makes
   */
  public record Doubt(UntrackedUse use, Topic topic, boolean isInMemoizedMethod) {}

  /** Stands for an argument that the user has marked as not counting by content. */
  public static final Object EXCLUDED = new Object();

  public final List<FileFinding> files = new ArrayList<>();
  public final List<NameFinding> names = new ArrayList<>();
  public final List<Doubt> doubts = new ArrayList<>();

  /** Whether the code creates files, temporary ones too. */
  public boolean makesFiles;

  /** Whether the code calls {@code dependsOn}. */
  public boolean declaresFiles;

  /**
   * Whether it looks variables up in a copy of the environment, where the agent does not see it.
   */
  public boolean copiesEnvironment;

  /** Whether the agent could see no more: all of the code was read, and nothing was passed over. */
  public boolean areAll;
}
