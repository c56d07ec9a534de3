package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.Findings;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.UntrackedUse;
import java.nio.file.Path;
import java.util.Objects;

/** Adds to the findings of one call, by the route on which each effect is reached. */
final class FindingsBuilder {
  final Findings findings = new Findings();
  private final FunctionEffects function;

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
    if (access != FileAccess.WRITE || routeOf(effect) != OwnCode.Route.INITIALIZER) {
      findings.files.add(
          new Findings.FileFinding(
              path, access, certainty(effect, isSure), () -> function.placeOf(effect.call())));
    }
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
