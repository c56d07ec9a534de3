package dev.memostore.internal.key;

import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.dependency.FileDigests;
import dev.memostore.internal.dependency.FileState;
import dev.memostore.internal.entry.Key;
import dev.memostore.internal.entry.KeyContext;
import dev.memostore.internal.key.encoding.KeyEncoder;
import dev.memostore.internal.key.encoding.KeyTag;
import dev.memostore.internal.key.statics.LazyValues;
import dev.memostore.internal.key.statics.LazyWatches;
import dev.memostore.internal.key.statics.SettingReading;
import dev.memostore.internal.key.statics.StaticSettings;
import dev.memostore.internal.key.walk.CodeInKey;
import dev.memostore.internal.key.walk.FormerKeyWalk;
import dev.memostore.internal.key.walk.KeyFunctions;
import dev.memostore.internal.key.walk.KeyScope;
import dev.memostore.internal.key.walk.Outline;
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
  private @Nullable CodeInKey earlier;
  private @Nullable KeyScope scope;
  private int subjectsWritten;

  /** For each other function whose code counts: which function it is, and its code. */
  private @Nullable List<byte[]> fingerprints;

  /** If not null, receives the parts of the state and arguments. */
  @Nullable Outline outline;

  /** Which of the call's keys this builds: the present one, unless it is replaced. */
  FormerKeyWalk former = new FormerKeyWalk();

  /** Readings that stand although the computation has changed what it may change in them. */
  List<SettingReading> pinned = List.of();

  /** That of an earlier key of the call, if its choices are to stand. */
  @Nullable DeferredCode deferred;

  KeyBuilder(Subject subject, List<Path> outputs, KeyFunctions functions, FileDigests files) {
    this.subject = subject;
    this.signature = subject.signature();
    this.functions = functions;
    this.files = files;
    this.outputs = outputs;
  }

  @Override
  public KeyScope scope() {
    if (scope == null) {
      deferred =
          deferred == null ? new DeferredCode(new LazyValues(LazyWatches::inACall)) : deferred;
      scope =
          new KeyScope(
              subject,
              outputs,
              new CodeInKey(subject, earlier),
              functions,
              files,
              deferred,
              former);
    }
    return scope;
  }

  /** {@code labels}, if given, receives what each value is called, by the offset where it ends. */
  CallKey build(@Nullable Object[] args, @Nullable NavigableMap<Integer, String> labels) {
    while (true) {
      KeyEncoder out = KeyEncoder.keeping(48);
      CallWriter writer = new CallWriter(out, functions, this, "");
      writer.labels = labels;
      writer.outline = outline;

      writer.state(subject);
      writer.arguments(signature, args);
      boolean scalarsOnly = scope == null;
      if (!scalarsOnly) {
        writeOtherFunctions(out);
      }
      ResolvedContext resolved = resolveContext();
      if (scope == null || !scope.code.missedAField(resolved.all)) {
        List<FileState> inputs = scope == null ? List.of() : scope.inputs();
        CallKey key =
            new CallKey(signature.identity(), out.take(), resolved, inputs, outputs, scalarsOnly);
        key.deferred = deferred == null || deferred.isEmpty() ? null : deferred;
        return key;
      }
      // Code that was found late reads more of a receiver: start again, knowing that code.
      earlier = scope.code;
      if (!earlier.all.equals(resolved.all)) {
        readContext(scope); // Meets the code that the remembered settings hold.
      }
      scope = null;
      subjectsWritten = 0;
      fingerprints = null;
      if (labels != null) {
        labels.clear();
      }
      if (outline != null) {
        outline.clear();
      }
    }
  }

  /** Writes the functions that were met behind decorators since the last time, in any order. */
  private void writeOtherFunctions(KeyEncoder out) {
    KeyScope scope = scope();
    if (subjectsWritten == scope.subjects.size()) {
      return;
    }
    List<byte[]> sections = new ArrayList<>();
    while (subjectsWritten < scope.subjects.size()) {
      sections.add(sectionOf(scope.subjects.get(subjectsWritten++), scope));
    }
    out.tag(KeyTag.END).bag(sections.toArray(new byte[0][]));
  }

  private byte[] sectionOf(Subject other, KeyScope scope) {
    Signature its = other.signature();
    KeyEncoder out = KeyEncoder.hashing();
    scope.enter(other);
    scope.refer(other, out);
    out.text(its.version());
    // Unnamed lambdas in one method differ in their code alone. That goes with the rest of the
    // code if there is any, so that an edit leaves it the same call.
    boolean withCall = its.trackCode() && !signature.trackCode();
    out.bytes(withCall ? scope.fingerprint(its.code()) : new byte[0]);
    if (its.trackCode() && !withCall) {
      KeyEncoder fingerprint = KeyEncoder.keeping(64);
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

  private ResolvedContext resolveContext() {
    // A basis is found by the reach, unless the key holds something that the reach does not tell.
    ReachableCode reach = scope == null ? signature.code().reach() : scope.code.all;
    boolean shared =
        !former.isOn()
            && (scope == null
                || (scope.subjects.isEmpty()
                    && scope.untracked == null
                    && !scope.code.hasOtherReceivers()
                    && earlier == null));
    Map<ReachableCode, ResolvedContext> contexts =
        subject.heedsState() ? signature.contexts : signature.statelessContexts;
    ResolvedContext known = shared ? contexts.get(reach) : null;
    if (known != null && pinned.isEmpty() && known.functions == functions && known.holds()) {
      return known;
    }
    ResolvedContext resolved = readContext(scope());
    if (shared && pinned.isEmpty() && resolved.isRepeatable()) {
      contexts.put(reach, resolved);
    }
    return resolved;
  }

  private ResolvedContext readContext(KeyScope scope) {
    KeyEncoder out = KeyEncoder.keeping(64);
    List<SettingReading> readings;
    List<SettingReading> tolerant = new ArrayList<>(0);
    ReachableCode heeded;
    ReachableCode tracked;
    do {
      heeded = scope.code.heeded;
      tracked = scope.code.tracked;
      readings = StaticSettings.readAll(signature, scope, pinned);
      for (SettingReading reading : readings) {
        if (reading.isTolerant()) {
          tolerant.add(reading);
        }
      }
      try {
        writeOtherFunctions(out);
      } catch (CallWriter.UnkeyableCallException e) {
        scope.distrust("A static field holds a function that cannot be keyed: " + e.getMessage());
      }
    } while (heeded != scope.code.heeded
        || tracked != scope.code.tracked
        || subjectsWritten < scope.subjects.size());

    for (SettingReading reading : readings) {
      out.raw(reading.bytes);
    }
    Key settings = out.size() == 0 ? KeyContext.NONE : Key.of(out.digest());
    if (tracked != null) {
      scope.distrust(tracked.untracked());
    }
    byte[] digest = tracked == null ? null : tracked.digest();
    KeyContext context = new KeyContext(signature.version(), codeOf(digest), settings);
    return new ResolvedContext(
        context, tracked, digest, scope.code.all, scope.untracked, functions, readings, tolerant);
  }

  private Key codeOf(byte @Nullable [] digest) {
    if (digest == null) {
      return KeyContext.NONE;
    } else if (fingerprints == null) {
      return Key.of(digest);
    }
    byte[][] others = fingerprints.toArray(new byte[0][]);
    return Key.of(KeyEncoder.hashing().raw(digest).bag(others).digest());
  }
}
