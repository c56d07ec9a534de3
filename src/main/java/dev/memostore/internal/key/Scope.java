package dev.memostore.internal.key;

import dev.memostore.internal.code.Code;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** All that one key is found to involve besides its bytes: code, files and other functions. */
final class Scope {
  final KeyFunctions functions;
  private final FileDigests files;
  private final Subject root;
  private final List<Path> rootOutputs;

  final Reaches reaches;

  /** The function's {@code this}, if the fields that it reads are in the key. */
  @Nullable Object self;

  @Nullable String untracked;

  /** The other functions that were met behind decorators. */
  final List<Subject> subjects = new ArrayList<>(0);

  /** If not null, receives each class that is met. */
  @Nullable Set<Class<?>> typesMet;

  /** Set when something is met that may be written differently next time, though it is the same. */
  boolean metVolatile;

  private List<Path> outputs;
  private @Nullable Map<String, FileState> inputs;

  Scope(
      Subject root,
      List<Path> outputs,
      Reaches reaches,
      KeyFunctions functions,
      FileDigests files) {
    this.functions = functions;
    this.files = files;
    this.root = root;
    this.rootOutputs = outputs;
    this.outputs = outputs;
    this.reaches = reaches;
  }

  /** Applies the options of another function in the key to what is met from now on. */
  void enter(Subject subject) {
    outputs = new ArrayList<>(rootOutputs);
    outputs.addAll(subject.outputs());
    reaches.enter(subject);
  }

  void leave() {
    outputs = rootOutputs;
    reaches.leave();
  }

  void type(Class<?> type) {
    if (typesMet != null) {
      typesMet.add(type);
    }
    reaches.add(type);
  }

  byte[] fingerprint(Code code) {
    distrust(code.reach().untracked());
    return code.reach().digest();
  }

  void distrust(@Nullable String reason) {
    if (untracked == null) {
      untracked = reason;
    }
  }

  /** Writes which function this is. Its state is written apart, so cycles end here. */
  void refer(Subject subject, Encoder out) {
    metVolatile = true;
    String identity = subject.signature().identity();
    int rank = 0;
    if (!subject.isSameAs(root)) {
      rank = rankAmongNamesakes(subject);
    }
    out.text(identity).count(rank);
  }

  private int rankAmongNamesakes(Subject subject) {
    int rank = 1;
    for (Subject known : subjects) {
      if (known.isSameAs(subject)) {
        return rank;
      }
      if (known.signature().identity().equals(subject.signature().identity())) {
        rank++;
      }
    }
    subjects.add(subject);
    return rank;
  }

  /** Counts the content of a path, unless it is a declared output. */
  void input(Path path, String name) {
    metVolatile = true;
    if (inputs == null) {
      inputs = new TreeMap<>();
    }
    try {
      if (!inputs.containsKey(name) && !PathNames.isWithinAny(path, outputs)) {
        inputs.put(name, files.stateOf(path, outputs));
      }
    } catch (IOException e) {
      throw Refusal.ofFile(e);
    }
  }

  List<FileState> inputs() {
    return inputs == null ? List.of() : List.copyOf(inputs.values());
  }
}
