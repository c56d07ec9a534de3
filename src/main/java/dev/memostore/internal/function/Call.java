package dev.memostore.internal.function;

import dev.memostore.internal.code.Closure;
import dev.memostore.internal.code.Findings;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.dependency.AppendedFiles;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.key.CallKey;
import dev.memostore.internal.key.DeferredCode;
import dev.memostore.internal.key.Signature;
import java.lang.invoke.SerializedLambda;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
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

  /** Null if its key has met no closure and no lazy value. */
  public final @Nullable DeferredCode deferred;

  /** Null once it has been asked. */
  private @Nullable Supplier<@Nullable Key> makesFormerKey;

  private @Nullable Key formerKey;

  public Call(Target target, @Nullable Object[] args, CallKey key, Purpose purpose) {
    this.target = target;
    this.function = target.function;
    this.args = args;
    this.key = key;
    this.purpose = purpose;
    this.deferred = key.takeDeferred();
    this.makesFormerKey = key.takeFormer();
  }

  /** The key that the first release gave this call; null if that is the same, or it had none. */
  public @Nullable Key formerKey() {
    if (makesFormerKey != null) {
      formerKey = makesFormerKey.get();
      makesFormerKey = null;
    }
    return formerKey;
  }

  /** Whether {@link #formerKey} has given this one. */
  public boolean isFormerKey(Key key) {
    return key.equals(formerKey);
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

  /** Tells the paths that are, or lie in, one of the key's inputs or declared outputs. */
  private Predicate<Path> coveredPaths() {
    Set<Path> places = new HashSet<>();
    key.inputs().forEach(input -> places.add(input.path().toAbsolutePath().normalize()));
    key.outputs().forEach(output -> places.add(output.toAbsolutePath().normalize()));
    return path ->
        Stream.iterate(path.toAbsolutePath().normalize(), Objects::nonNull, Path::getParent)
            .anyMatch(places::contains);
  }

  public boolean isOwnOutput(Path path) {
    return key.outputs().stream().anyMatch(output -> isWithin(path, output));
  }

  private static boolean isWithin(Path path, Path directory) {
    return path.toAbsolutePath().normalize().startsWith(directory.toAbsolutePath().normalize());
  }

  /** What it is expected to use outside the JVM and its key. Never throws. */
  public Findings findings() {
    return findings(false);
  }

  /** As {@link #findings}, with those of the memoized calls that it makes. */
  public Findings findingsWithInnerCalls() {
    return findings(true);
  }

  private Findings findings(boolean withInnerCalls) {
    try {
      Predicate<Path> isCovered = coveredPaths();
      Findings findings =
          function.isLoop()
              ? surveyLoop(isCovered)
              : key.code()
                  .survey(state(), countedArguments(), closures(), isCovered, withInnerCalls);
      findings.files.removeIf(file -> isCovered.test(file.path()));
      if (!key.outputs().isEmpty()) {
        findings.doubts.removeIf(doubt -> doubt.topic() == Findings.Topic.WRITTEN_NAME);
        findings.files.removeIf(file -> AppendedFiles.isComputed(file.path()));
      }
      return findings;
    } catch (RuntimeException | LinkageError e) {
      Findings none = new Findings();
      UntrackedUse use =
          new UntrackedUse(
              "any file that "
                  + function.name()
                  + " reads, since its code could not be analysed ("
                  + e
                  + ")",
              "Declare its files with MemoStore.dependsOn(path), and give it a version.");
      none.doubts.add(new Findings.Doubt(use, Findings.Topic.READ_NAME, false));
      return none;
    }
  }

  /**
   * A step is given states and indices that are not known yet. Only the first state is: the seed.
   */
  private Findings surveyLoop(Predicate<Path> isCovered) {
    Findings findings = key.code().survey(state(), List.of(), closures(), isCovered);
    Findings ofSeed =
        key.code()
            .survey(state(), Arrays.asList(args[0], Findings.EXCLUDED), closures(), isCovered);
    findings.files.addAll(ofSeed.files);
    findings.names.addAll(ofSeed.names);
    return findings;
  }

  private List<Closure> closures() {
    return deferred == null ? List.of() : deferred.closures();
  }

  private List<@Nullable Object> state() {
    Object holder = target.subject.target();
    SerializedLambda lambda = Lambdas.describe(holder);
    List<@Nullable Object> state = new ArrayList<>();
    for (int i = 0; i < (lambda == null ? 1 : lambda.getCapturedArgCount()); i++) {
      state.add(lambda == null ? holder : lambda.getCapturedArg(i));
    }
    return state;
  }

  private List<@Nullable Object> countedArguments() {
    List<Signature.Role> roles = function.signature.parameters();
    List<@Nullable Object> counted = new ArrayList<>();
    for (int i = 0; i < args.length; i++) {
      counted.add(
          i >= roles.size() || roles.get(i) == Signature.Role.VALUE ? args[i] : Findings.EXCLUDED);
    }
    return counted;
  }

  /** Whether the path lies in the directory, and is not the directory itself. */
  public static boolean isBelow(Path path, Path directory) {
    return isWithin(path, directory) && !isWithin(directory, path);
  }
}
