package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.Findings;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.UntrackedUse;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Adds to the findings of one call, by the route on which each effect is reached. */
final class FindingsBuilder {
  final Findings findings = new Findings();
  private final FunctionEffects function;
  private final IdentityHashMap<Findings.FileFinding, Invocation> callOf = new IdentityHashMap<>();

  FindingsBuilder(FunctionEffects function) {
    this.function = function;
  }

  private OwnCode.Route routeOf(Effect effect) {
    return Objects.requireNonNull(function.code.invocations.get(effect.call()));
  }

  private Findings.Certainty certainty(Effect effect, boolean isSure) {
    return isSure && routeOf(effect) != OwnCode.Route.INITIALIZER
        ? Findings.Certainty.SURE
        : Findings.Certainty.GUESS;
  }

  void file(Effect effect, Path path, FileAccess access, boolean isSure) {
    boolean changesIt = access == FileAccess.WRITE || access == FileAccess.APPEND;
    if (!changesIt || routeOf(effect) != OwnCode.Route.INITIALIZER) {
      Findings.FileFinding file =
          new Findings.FileFinding(
              path, access, certainty(effect, isSure), () -> function.placeOf(effect.call()));
      findings.files.add(file);
      callOf.put(file, effect.call());
    }
  }

  /** A file that the code only reads after it has written it is no input. */
  void dropReadsOfOwnWork() {
    Map<Path, List<Invocation>> writes = new HashMap<>();
    callOf.forEach(
        (file, call) -> {
          if (file.access() == FileAccess.WRITE && !call.callee.name.startsWith("delete")) {
            writes.computeIfAbsent(file.path(), none -> new ArrayList<>()).add(call);
          }
        });
    findings.files.removeIf(
        file ->
            file.access() != FileAccess.WRITE
                && file.access() != FileAccess.TEST
                && writes.containsKey(file.path())
                && writes.get(file.path()).stream()
                    .allMatch(
                        write ->
                            function.order.precedes(
                                write, Objects.requireNonNull(callOf.get(file)))));
  }

  void name(Effect effect, Dependency.Kind kind, String name) {
    findings.names.add(new Findings.NameFinding(kind, name, certainty(effect, true)));
  }

  /** What an initializer got is in a static field, and so in the key. */
  void doubt(Effect effect, Findings.Topic topic, String what, String fix) {
    OwnCode.Route route = routeOf(effect);
    if (route != OwnCode.Route.INITIALIZER) {
      UntrackedUse use = new UntrackedUse(what + " at " + function.placeOf(effect.call()), fix);
      findings.doubts.add(new Findings.Doubt(use, topic, route == OwnCode.Route.THROUGH_MEMOIZED));
    }
  }
}
