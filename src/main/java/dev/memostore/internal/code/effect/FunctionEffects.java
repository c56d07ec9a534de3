package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.Closure;
import dev.memostore.internal.code.classfile.DebugInfo;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.library.Loggers;
import dev.memostore.internal.reflect.Hierarchy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.LdcInsnNode;

/** All that a function's code does outside the JVM, whatever it is called with. Thread-safe. */
public final class FunctionEffects {
  /** The JDK's calls that run code which nobody names, or tell more of a file than its content. */
  private static final Pattern OPAQUE =
      Pattern.compile(
          "(?!java/).*|java/(awt|sql|lang/reflect)/.*|.*/(ServiceLoader|ResourceBundle)\\..*|.*\\.(lastModified|getLastModifiedTime|readAttributes|getAttribute)");

  final OwnCode code;
  final List<Effect> effects = new ArrayList<>();
  final ExecutionOrder order;
  final boolean makesFiles;
  final boolean declaresFiles;
  final boolean changesDatabase;

  /** Whether it may run code whose effects are not known, such as a library's. */
  final boolean mayHideEffects;

  private final List<Invocation> fillers = new ArrayList<>();
  private final Map<Invocation, String> places = new ConcurrentHashMap<>();
  private final Map<Effect, Boolean> namesAFile = new ConcurrentHashMap<>();

  /**
   * Call this while holding {@link ClassFile#LOCK}.
   *
   * @param withInnerCalls whether to follow the memoized lambdas that it calls in any case
   */
  public FunctionEffects(EffectRoots roots, boolean withInnerCalls) {
    code = new OwnCode(roots, withInnerCalls);
    order = new ExecutionOrder(code);
    for (Invocation call : code.invocations.keySet()) {
      effects.addAll(EffectCatalog.effectsOf(call));
      if (Containers.fills(call)) {
        fillers.add(call);
      }
    }
    ClockUse clock =
        new ClockUse(
            code,
            effects.stream()
                .filter(effect -> effect.kind() == Effect.Kind.CLOCK)
                .map(Effect::call)
                .toList());
    ClockUse defaults = new ClockUse(code, List.of());
    effects.removeIf(
        effect ->
            switch (effect.kind()) {
              case CLOCK -> !clock.matters(effect);
              // A formatter that an initializer has made is in a static field, and so in the key.
              case TIME_ZONE, LOCALE ->
                  !EffectCatalog.asksForDefault(effect.call().callee)
                      && (code.invocations.get(effect.call()) == OwnCode.Route.INITIALIZER
                          || !defaults.matters(effect));
              default -> isPlainText(effect);
            });
    makesFiles =
        effects.stream()
                .anyMatch(
                    effect ->
                        effect.access() == FileAccess.WRITE || effect.kind() == Effect.Kind.COMMAND)
            || calls(call -> call.callee.name.startsWith("createTemp"));
    declaresFiles =
        calls(
            call ->
                call.callee.owner.startsWith(Names.API) && call.callee.name.equals("dependsOn"));
    changesDatabase =
        calls(
            call ->
                call.callee.owner.startsWith("java/sql/")
                    && call.callee.name.matches("execute(Large)?(Update|Batch)?"));
    // Only a result of the first release needs the answer, and it asks with the inner calls.
    mayHideEffects =
        !withInnerCalls
            || calls(this::isOpaque)
            || roots.types().stream().anyMatch(this::isOfUnknownLibrary);
  }

  private boolean isOpaque(Invocation call) {
    if (call.isOfJdk) {
      return OPAQUE.matcher(call.callee.owner + "." + call.callee.name).matches();
    }
    Class<?> owner = code.classes().load(call.callee.owner, call.in.owner);
    return owner == null
        || (call.isExternal && Hierarchy.of(owner).stream().anyMatch(this::isOfUnknownLibrary));
  }

  /**
   * What Kotlin's and Scala's libraries do outside the JVM is listed. Logs and collections read
   * nothing.
   */
  private boolean isOfUnknownLibrary(Class<?> type) {
    return LoadedClasses.counts(type)
        && !code.classes().isOwn(type)
        && !Loggers.includes(type.getName())
        && !Libraries.any(library -> library.isOfCollections(Type.getInternalName(type)))
        && !Libraries.anyLanguage(language -> language.owns(type));
  }

  /** Most strings that a library is given are constants such as the name of a column. */
  private static boolean isPlainText(Effect effect) {
    Invocation call = effect.call();
    return effect.kind() == Effect.Kind.MAYBE_FILE
        && effect.access() == FileAccess.HAND_OVER
        && !call.isDeferred()
        && call.in.soleProducer(call.insn, effect.operand()) instanceof LdcInsnNode constant
        && constant.cst.toString().matches("[^./:]*");
  }

  ValueEvaluator evaluator(List<@Nullable Object> roots, List<Closure> closures) {
    return new ValueEvaluator(code, fillers, roots, closures);
  }

  boolean calls(Predicate<Invocation> test) {
    return code.invocations.keySet().stream().anyMatch(test);
  }

  String placeOf(Invocation call) {
    return places.computeIfAbsent(
        call,
        same ->
            call.in.method.name.isEmpty()
                ? StableNames.readable(call.callee.owner, call.callee.name, call.callee.desc)
                : DebugInfo.placeOf(call.in.owner, call.in.method, call.insn));
  }

  boolean namesAFile(Effect effect) {
    return namesAFile.computeIfAbsent(
        effect,
        same -> {
          Class<?> owner = code.classes().load(effect.call().callee.owner, effect.call().in.owner);
          return owner != null
              && DebugInfo.namesAFile(owner, effect.call().callee, effect.operand());
        });
  }
}
