package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.Closure;
import dev.memostore.internal.code.Findings;
import dev.memostore.internal.code.Findings.Topic;
import dev.memostore.internal.code.ProcessCommands;
import dev.memostore.internal.dependency.Dependency;
import dev.memostore.internal.dependency.EmbeddedDatabases;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.UntrackedUse;
import dev.memostore.internal.library.CallerContexts;
import dev.memostore.internal.library.ConfigLoaders;
import dev.memostore.internal.library.NetworkClients;
import java.io.File;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Goes through a function's effects with the values of one call. */
public final class CallSurvey {
  private static final Pattern QUOTED = Pattern.compile("'([^']+)'");

  private final FunctionEffects function;
  private final ValueEvaluator values;
  private final FindingsBuilder out;
  private final FileSurvey files;
  private boolean knowsItsDatabase;

  private CallSurvey(FunctionEffects function, ValueEvaluator values, Predicate<Path> isInKey) {
    this.function = function;
    this.values = values;
    this.out = new FindingsBuilder(function);
    this.files = new FileSurvey(function, values, out, isInKey);
  }

  /** The parameters are those of {@code ReachableCode.survey}. */
  public static Findings of(
      FunctionEffects function,
      List<@Nullable Object> state,
      List<@Nullable Object> args,
      List<Closure> closures,
      Predicate<Path> isInKey) {
    // The arguments come last. Between the two, a recursive function is given itself.
    int before = Type.getArgumentCount(function.code.entry.method.desc) - args.size();
    List<@Nullable Object> roots = new ArrayList<>();
    for (int i = 0; i < before; i++) {
      roots.add(i < state.size() ? state.get(i) : Values.Marker.UNKNOWN);
    }
    if (before >= 0) {
      args.forEach(arg -> roots.add(arg == Findings.EXCLUDED ? Values.Marker.EXCLUDED : arg));
    }
    ValueEvaluator values = function.evaluator(roots, closures);
    return values.settle(() -> new CallSurvey(function, values, isInKey).run(roots));
  }

  private Findings run(List<@Nullable Object> roots) {
    function.effects.forEach(this::visit);
    for (Effect effect : function.effects) {
      if (effect.kind() == Effect.Kind.DATA_SOURCE && !knowsItsDatabase) {
        onServer(effect);
      }
    }
    files.finish(roots);
    out.dropReadsOfOwnWork();
    Findings findings = out.findings;
    findings.makesFiles = function.makesFiles;
    findings.declaresFiles = function.declaresFiles;
    boolean isTakenOnTrust =
        function.declaresFiles
            && findings.doubts.removeIf(doubt -> doubt.topic() == Topic.READ_NAME);
    findings.areAll = !isTakenOnTrust && !function.mayHideEffects;
    return findings;
  }

  private void visit(Effect effect) {
    switch (effect.kind()) {
      case FILE -> files.operandOf(effect).forEach(name -> files.named(effect, name));
      case MAYBE_FILE ->
          files.operandOf(effect).forEach(value -> handedToLibrary(effect, Values.textOf(value)));
      case ADDRESS -> files.operandOf(effect).forEach(value -> address(effect, value));
      case NETWORK -> onNetwork(effect);
      case DATABASE -> files.operandOf(effect).forEach(url -> database(effect, Values.textOf(url)));
      case DATA_SOURCE -> {}
      case QUERY ->
          files
              .operandOf(effect)
              .forEach(
                  sql ->
                      QUOTED
                          .matcher(Values.textOf(sql))
                          .results()
                          .map(found -> found.group(1))
                          .filter(FileNames::looksLikeOne)
                          .forEach(name -> files.guessed(effect, name, FileAccess.HAND_OVER)));
      case COMMAND -> command(effect);
      case PROPERTY -> named(effect, Dependency.Kind.PROPERTY, files.operandOf(effect));
      case VARIABLE -> named(effect, Dependency.Kind.VARIABLE, files.operandOf(effect));
      case SETTING -> setting(effect);
      case ANY_SETTING -> named(effect, Dependency.Kind.PROPERTY, Values.UNKNOWN);
      case ENVIRONMENT -> environment(effect);
      case RESOURCE ->
          files.operandOf(effect).forEach(name -> resource(effect, Values.textOf(name)));
      case BUNDLE -> bundle(effect);
      case TIME_ZONE -> out.name(effect, Dependency.Kind.DEFAULT, Dependency.TIME_ZONE);
      case LOCALE -> out.name(effect, Dependency.Kind.DEFAULT, Dependency.LOCALE);
      case CHARSET -> out.name(effect, Dependency.Kind.DEFAULT, Dependency.CHARSET);
      case CONFIGURATION -> configuration(effect);
      case CLOCK -> clock(effect);
      case CONTEXT ->
          out.doubt(
              effect,
              Topic.OTHER,
              UntrackedUse.OF_CALLER
                  + Objects.requireNonNullElse(
                      CallerContexts.readBy(effect.call().callee.owner, effect.call().callee.name),
                      "coroutine context"),
              "Read it first, and pass its value as an argument.");
      case STANDARD_INPUT ->
          out.doubt(
              effect,
              Topic.OTHER,
              "standard input",
              "Read it first, and pass what was read as an argument.");
    }
  }

  private void handedToLibrary(Effect effect, String text) {
    if (text.startsWith("jdbc:")) {
      database(effect, text);
    } else if (effect.access() == FileAccess.READ && NetworkClients.isStorageAddress(text)) {
      onNetwork(effect);
    } else if (effect.access() == FileAccess.READ
        && text.contains("*")
        && effect.call().ownerName().equals("DataFrameReader")) {
      out.doubt(
          effect,
          Topic.READ_NAME,
          "the files that match a pattern",
          "Call MemoStore.dependsOn(folder) before reading them.");
    } else if (!text.contains(Values.EXEMPT)) {
      files.guessed(effect, text, effect.access());
    }
  }

  private void address(Effect effect, Object value) {
    Object file = FileNames.ofAddress(value);
    if (file == Values.Marker.UNKNOWN) {
      onNetwork(effect);
    } else {
      files.named(effect, file);
    }
  }

  private void onNetwork(Effect effect) {
    out.doubt(effect, Topic.OBSERVABLE, "the network", UntrackedUse.SET_TTL_OR_VERSION);
  }

  private void onServer(Effect effect) {
    out.doubt(effect, Topic.OBSERVABLE, "a database server", UntrackedUse.SET_TTL_OR_VERSION);
  }

  private void database(Effect effect, String url) {
    List<Path> paths = EmbeddedDatabases.filesOf(url);
    knowsItsDatabase = true;
    if (url.contains(Values.EXEMPT)) {
      return;
    }
    if (paths == null) {
      onServer(effect);
      return;
    }
    // SQLite leaves its file alone while it only reads. The others do not.
    FileAccess access =
        function.changesDatabase || url.startsWith("jdbc:sqlite")
            ? FileAccess.READ
            : FileAccess.READ_AND_TIDY;
    for (Path path : paths) {
      files.add(effect, path, access);
      if (function.changesDatabase) {
        files.add(effect, path, FileAccess.WRITE);
      }
    }
  }

  /** A process counts as tracked if it is told which data to read. */
  private void command(Effect effect) {
    List<Path> folders = new ArrayList<>(List.of(Path.of("")));
    boolean isKnown = true;
    for (Invocation call : function.code.invocations.keySet()) {
      if (call.is("java/lang/ProcessBuilder", "directory") && call.operandTypes().size() == 2) {
        for (Object folder : values.operand(call, 1, null)) {
          isKnown &= folder instanceof File && !Values.hasHole(folder);
          Optional.ofNullable(FileNames.pathOf(folder)).ifPresent(folders::add);
        }
      }
    }
    boolean namesData =
        function.calls(call -> call.is("java/lang/ProcessBuilder", "redirectInput"));
    String previous = "";
    for (Object value : files.operandOf(effect)) {
      String text = Values.textOf(value);
      namesData |= text.contains(Values.EXEMPT);
      isKnown &= text.contains(Values.EXEMPT) || !Values.hasHole(text);
      for (String word : ProcessCommands.wordsOf(text)) {
        FileAccess access =
            previous.matches(">|-o|--?out(put|file)?") ? FileAccess.WRITE : FileAccess.HAND_OVER;
        for (Path folder : folders) {
          Path path = FileNames.pathOf(word);
          boolean exists =
              path != null && files.guessed(effect, folder.resolve(path).toString(), access);
          namesData |=
              exists
                  && access != FileAccess.WRITE
                  && !ProcessCommands.isProgram(folder.resolve(word));
        }
        previous = word;
      }
    }
    if (!isKnown || !namesData) {
      out.doubt(effect, Topic.OBSERVABLE, "a child process", ProcessCommands.FIX);
    }
  }

  private void named(Effect effect, Dependency.Kind kind, Set<Object> names) {
    for (Object name : names) {
      if (name instanceof String text && !Values.hasHole(text)) {
        if (!text.isEmpty()) {
          out.name(effect, kind, text);
        }
      } else if (!Values.textOf(name).contains(Values.EXEMPT)) {
        String what =
            kind == Dependency.Kind.PROPERTY
                ? "a system property"
                : kind == Dependency.Kind.VARIABLE ? "an environment variable" : "a resource";
        out.doubt(
            effect,
            copiesEnvironment(effect) ? Topic.OTHER : Topic.OBSERVABLE,
            what + " whose name it computes",
            "Read it first, and pass its value as an argument.");
      }
    }
  }

  private void setting(Effect effect) {
    Set<Object> names = files.operandOf(effect);
    named(effect, Dependency.Kind.PROPERTY, names);
    for (Object name : names) {
      if (name instanceof String text && !text.isEmpty() && !Values.hasHole(text)) {
        ConfigLoaders.variablesFor(text)
            .forEach(variable -> out.name(effect, Dependency.Kind.VARIABLE, variable));
      }
    }
  }

  /** {@code System.getenv().get("HOME")} reads one variable. Any other use may read all. */
  private void environment(Effect effect) {
    Invocation all = effect.call();
    Dependency.Kind kind =
        all.callee.name.equals("getenv") ? Dependency.Kind.VARIABLE : Dependency.Kind.PROPERTY;
    out.findings.copiesEnvironment |= copiesEnvironment(effect);
    for (Routine.Use use : all.in.usesOf(all.insn)) {
      Invocation call = function.code.at(use.insn());
      boolean readsOne =
          call != null
              && !call.isDeferred()
              && use.index() == 0
              && call.callee.name.matches("get|getOrDefault|getProperty|containsKey");
      named(
          effect, kind, call != null && readsOne ? values.operand(call, 1, null) : Values.UNKNOWN);
    }
  }

  /** As Scala's {@code sys.env} does. */
  private static boolean copiesEnvironment(Effect effect) {
    return effect.kind() == Effect.Kind.ENVIRONMENT
        && effect.call().callee.name.equals("getenv")
        && !effect.call().written.owner.equals(Names.SYSTEM);
  }

  private void resource(Effect effect, String text) {
    Class<?> user = effect.call().in.owner;
    String home = user.getPackageName().replace('.', '/');
    String name = text;
    if (effect.call().callee.owner.equals("java/lang/Class")) {
      name = text.startsWith("/") ? text.substring(1) : home.isEmpty() ? text : home + "/" + text;
    }
    URL folder =
        Values.hasHole(name) ? null : FileNames.resourceFolder(name, user.getClassLoader());
    if (folder != null) {
      out.doubt(
          effect,
          folder.getProtocol().equals("file") ? Topic.OBSERVABLE : Topic.OTHER,
          "a folder of resources",
          "Name each resource that it reads, or give the function a version that changes when they do.");
    }
    // A resource that a constant names is part of the code already.
    if (!function.code.constants.contains(text)) {
      named(effect, Dependency.Kind.RESOURCE, Set.of(name));
    }
  }

  /**
   * A bundle's files for the locale that is asked for, and for the default one that it falls back
   * on.
   */
  private void bundle(Effect effect) {
    int index = effect.call().operandTypes().indexOf("java/util/Locale");
    Set<Object> locales =
        Values.union(
            Set.of(Locale.getDefault()),
            index < 0 ? Set.of() : values.operand(effect.call(), index, null));
    for (Object base : files.operandOf(effect)) {
      named(
          effect,
          Dependency.Kind.RESOURCE,
          Values.flatMap(
              locales,
              locale ->
                  locale instanceof Locale known
                      ? FileNames.ofBundle(Values.textOf(base), known)
                      : Set.of(locale)));
    }
  }

  private void configuration(Effect effect) {
    ConfigLoaders.Sources sources =
        Objects.requireNonNull(
            ConfigLoaders.readBy(effect.call().callee.owner, effect.call().callee.name));
    sources.files().forEach(name -> files.add(effect, name, FileAccess.READ));
    sources.resources().forEach(name -> out.name(effect, Dependency.Kind.RESOURCE, name));
    for (String name : sources.properties()) {
      out.name(effect, Dependency.Kind.PROPERTY, name);
      files.guessed(effect, System.getProperty(name, ""), FileAccess.READ);
    }
  }

  /** A clock that the user supplies, and that is not the system's, is part of the key. */
  private void clock(Effect effect) {
    int index = effect.call().operandTypes().indexOf("java/time/Clock");
    boolean isSupplied =
        index >= 0
            && values.operand(effect.call(), index, null).stream()
                .allMatch(
                    clock ->
                        clock == Values.Marker.EXCLUDED
                            || (clock instanceof Values.Given given
                                && !given
                                    .object()
                                    .getClass()
                                    .getName()
                                    .matches("java.time.Clock\\$(System|Offset|Tick).*")));
    if (!isSupplied) {
      out.doubt(
          effect,
          Topic.OTHER,
          "the current date or time",
          "Pass the date as an argument, or give the function a ttl.");
    }
  }
}
