package dev.memostore.internal.key.walk;

import dev.memostore.internal.code.Code;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.dependency.PathNames;
import dev.memostore.internal.key.Subject;
import dev.memostore.internal.key.encoding.DeferredSink;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.UnkeyableValueException;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** All that one key is found to involve besides its bytes: code, files and other functions. */
public final class KeyScope {
  public final KeyFunctions functions;
  private final FileDigests files;
  private final Subject root;
  private final List<Path> rootOutputs;

  public final CodeInKey code;

  /** The function's {@code this}, if the fields that it reads are in the key. */
  public @Nullable Object self;

  public @Nullable String untracked;

  /** The other functions that were met behind decorators. */
  public final List<Subject> subjects = new ArrayList<>(0);

  /** If not null, receives each class that is met. */
  public @Nullable Set<Class<?>> typesMet;

  /** Set when something is met that may be written differently next time, though it is the same. */
  public boolean metVolatile;

  public final FormerKeyWalk former;

  /** Hears of the closures and lazy values that are met. */
  public DeferredSink deferred;

  private List<Path> outputs;
  private @Nullable Map<String, FileState> inputs;

  public KeyScope(
      Subject root,
      List<Path> outputs,
      CodeInKey reaches,
      KeyFunctions functions,
      FileDigests files,
      DeferredSink deferred,
      FormerKeyWalk former) {
    this.former = former;
    this.deferred = deferred;
    this.functions = functions;
    this.files = files;
    this.root = root;
    this.rootOutputs = outputs;
    this.outputs = outputs;
    this.code = reaches;
  }

  /** Applies the options of another function in the key to what is met from now on. */
  public void enter(Subject subject) {
    outputs = new ArrayList<>(rootOutputs);
    outputs.addAll(subject.outputs());
    code.enter(subject);
  }

  public void leave() {
    outputs = rootOutputs;
    code.leave();
  }

  public void type(Class<?> type) {
    if (typesMet != null) {
      typesMet.add(type);
    }
    code.add(type);
  }

  public byte[] fingerprint(Code code) {
    ReachableCode reach = this.code.reachOf(code);
    distrust(reach.untracked());
    return reach.digest();
  }

  /**
   * As {@code ValueSink.takesFormerContent}, for a reading of a static field, which serves many
   * keys.
   */
  public boolean takesFormerSetting(Field setting) {
    root.signature().formerSettings.add(setting);
    return former.isOn();
  }

  public void distrust(@Nullable String reason) {
    if (untracked == null) {
      untracked = reason;
    }
  }

  /** Writes which function this is. Its state is written apart, so cycles end here. */
  public void refer(Subject subject, KeyEncoder out) {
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
        former.requireInput(name);
        inputs.put(name, files.stateOf(path, outputs));
      }
    } catch (IOException e) {
      throw UnkeyableValueException.ofFile(e);
    }
  }

  public List<FileState> inputs() {
    return inputs == null ? List.of() : List.copyOf(inputs.values());
  }
}
