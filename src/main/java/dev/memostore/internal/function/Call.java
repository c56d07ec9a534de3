package dev.memostore.internal.function;

import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.key.CallKey;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A function with its arguments, and their key. */
public final class Call {
  /** What the call is for. */
  public enum Purpose {
    USE,
    /** To say whether it would hit, leaving no mark. */
    EXPLAIN,
    REFRESH
  }

  public final Target target;
  public final MemoFunction function;
  public final @Nullable Object[] args;
  public final CallKey key;
  public final Purpose purpose;

  public Call(Target target, @Nullable Object[] args, CallKey key, Purpose purpose) {
    this.target = target;
    this.function = target.function;
    this.args = args;
    this.key = key;
    this.purpose = purpose;
  }

  /** Whether its key says truly which code computes it, as a result that outlives the JVM needs. */
  public boolean isTracked() {
    return key.untracked() == null;
  }

  /**
   * The files in a key, as a record has them. The digest of a folder leaves the call's outputs out.
   */
  public static List<Dependency> inputsOf(CallKey key) {
    List<Dependency> inputs = new ArrayList<>();
    for (FileState input : key.inputs()) {
      List<Path> without =
          key.outputs().stream().filter(output -> isWithin(output, input.path())).toList();
      inputs.add(Dependency.onPath(Dependency.Kind.FILE, input.path(), without, input.digest()));
    }
    return inputs;
  }

  /** Whether the key has the content of the path, or of a folder that it is in. */
  public boolean isInKey(Path path) {
    return key.inputs().stream().anyMatch(input -> isWithin(path, input.path()));
  }

  public boolean isOwnOutput(Path path) {
    return key.outputs().stream().anyMatch(output -> isWithin(path, output));
  }

  private static boolean isWithin(Path path, Path directory) {
    return path.toAbsolutePath().normalize().startsWith(directory.toAbsolutePath().normalize());
  }
}
