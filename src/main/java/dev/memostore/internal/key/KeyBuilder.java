package dev.memostore.internal.key;

import dev.memostore.internal.code.Reach;
import dev.memostore.internal.entry.Key;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import org.jspecify.annotations.Nullable;

/**
 * Builds one key: the call, then the other functions in it, then the settings of all their code.
 */
final class KeyBuilder implements CallWriter.ScopeSource {
  private final Subject subject;
  private final Signature signature;
  private final KeyFunctions functions;
  private final FileDigests files;
  private final List<Path> outputs;
  private @Nullable Reaches earlier;
  private @Nullable Scope scope;
  private int subjectsWritten;

  /** For each other function whose code counts: which function it is, and its code. */
  private @Nullable List<byte[]> fingerprints;

  KeyBuilder(Subject subject, List<Path> outputs, KeyFunctions functions, FileDigests files) {
    this.subject = subject;
    this.signature = subject.signature();
    this.functions = functions;
    this.files = files;
    this.outputs = outputs;
  }

  @Override
  public Scope scope() {
    if (scope == null) {
      scope = new Scope(subject, outputs, new Reaches(subject, earlier), functions, files);
    }
    return scope;
  }

  /** {@code labels}, if given, receives what each value is called, by the offset where it ends. */
  CallKey build(@Nullable Object[] args, @Nullable NavigableMap<Integer, String> labels) {
    while (true) {
      Encoder out = Encoder.keeping(48);
      CallWriter writer = new CallWriter(out, functions, this, "");
      writer.labels = labels;
      writer.state(subject);
      writer.arguments(signature, args);
      boolean scalarsOnly = scope == null;
      if (!scalarsOnly) {
        writeOtherFunctions(out);
      }
      Basis basis = basis();
      if (scope == null || !scope.reaches.missedAField(basis.all)) {
        List<FileState> inputs = scope == null ? List.of() : scope.inputs();
        return new CallKey(signature.identity(), out.take(), basis, inputs, outputs, scalarsOnly);
      }
      // Code that was found late reads more of a receiver: start again, knowing that code.
      earlier = scope.reaches;
      if (!earlier.all.equals(basis.all)) {
        readBasis(scope); // Meets the code that the remembered settings hold.
      }
      scope = null;
      subjectsWritten = 0;
      fingerprints = null;
      if (labels != null) {
        labels.clear();
      }
    }
  }

  /** Writes the functions that were met behind decorators since the last time, in any order. */
  private void writeOtherFunctions(Encoder out) {
    Scope scope = scope();
    if (subjectsWritten == scope.subjects.size()) {
      return;
    }
    List<byte[]> sections = new ArrayList<>();
    while (subjectsWritten < scope.subjects.size()) {
      sections.add(sectionOf(scope.subjects.get(subjectsWritten++), scope));
    }
    out.tag(Tag.END).bag(sections.toArray(new byte[0][]));
  }

  private byte[] sectionOf(Subject other, Scope scope) {
    Signature its = other.signature();
    Encoder out = Encoder.hashing();
    scope.enter(other);
    scope.refer(other, out);
    out.text(its.version());
    // Unnamed lambdas in one method differ in their code alone. That goes with the rest of the
    // code if there is any, so that an edit leaves it the same call.
    boolean withCall = its.trackCode() && !signature.trackCode();
    out.bytes(withCall ? scope.fingerprint(its.code()) : new byte[0]);
    if (its.trackCode() && !withCall) {
      Encoder fingerprint = Encoder.keeping(64);
      scope.refer(other, fingerprint);
      fingerprints = fingerprints == null ? new ArrayList<>() : fingerprints;
      fingerprints.add(fingerprint.raw(scope.fingerprint(its.code())).take());
    }
    try {
      new CallWriter(out, functions, this, "in the function " + its.name() + ", ").state(other);
    } finally {
      scope.leave();
    }
    return out.seal();
  }

  private Basis basis() {
    // A basis is found by the reach, unless the key holds something that the reach does not tell.
    Reach reach = scope == null ? signature.code().reach() : scope.reaches.all;
    boolean shared =
        scope == null
            || (scope.subjects.isEmpty()
                && scope.untracked == null
                && !scope.reaches.hasOtherReceivers()
                && earlier == null);
    Map<Reach, Basis> bases = subject.heedsState() ? signature.bases : signature.statelessBases;
    Basis known = shared ? bases.get(reach) : null;
    if (known != null && known.functions == functions && known.holds()) {
      return known;
    }
    Basis basis = readBasis(scope());
    if (shared && basis.isRepeatable()) {
      bases.put(reach, basis);
    }
    return basis;
  }

  private Basis readBasis(Scope scope) {
    Encoder out = Encoder.keeping(64);
    List<Reading> readings;
    Reach heeded;
    Reach tracked;
    do {
      heeded = scope.reaches.heeded;
      tracked = scope.reaches.tracked;
      readings = Settings.readAll(signature, scope);
      try {
        writeOtherFunctions(out);
      } catch (CallWriter.Unkeyable e) {
        scope.distrust("A static field holds a function that cannot be keyed: " + e.getMessage());
      }
    } while (heeded != scope.reaches.heeded
        || tracked != scope.reaches.tracked
        || subjectsWritten < scope.subjects.size());

    List<Reading> watched = new ArrayList<>();
    for (Reading reading : readings) {
      out.raw(reading.bytes);
      if (reading.canChange()) {
        watched.add(reading);
      }
    }
    Key settings = out.size() == 0 ? Context.NONE : Key.of(out.digest());
    if (tracked != null) {
      scope.distrust(tracked.untracked());
    }
    byte[] digest = tracked == null ? null : tracked.digest();
    Context context = new Context(signature.version(), codeOf(digest), settings);
    return new Basis(
        context, tracked, digest, scope.reaches.all, scope.untracked, functions, watched);
  }

  private Key codeOf(byte @Nullable [] digest) {
    if (digest == null) {
      return Context.NONE;
    } else if (fingerprints == null) {
      return Key.of(digest);
    }
    byte[][] others = fingerprints.toArray(new byte[0][]);
    return Key.of(Encoder.hashing().raw(digest).bag(others).digest());
  }
}
