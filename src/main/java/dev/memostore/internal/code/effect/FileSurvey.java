package dev.memostore.internal.code.effect;

import dev.memostore.internal.code.Findings;
import dev.memostore.internal.dependency.AppendedFiles;
import dev.memostore.internal.dependency.FileAccess;
import dev.memostore.internal.dependency.NameCandidates;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Type;

/** Finds the files that one call names. */
final class FileSurvey {
  private static final int MOST_MISSING_GUESSES = 100;
  private static final int MOST_CONFIGURATIONS = 10;
  private static final int MOST_CANDIDATES = 2_000;

  private final FunctionEffects function;
  private final ValueEvaluator values;
  private final FindingsBuilder out;
  private final Predicate<Path> isInKey;

  /** The effects on a path that could not be followed back to where it was made. */
  private final List<Effect> onSomePath = new ArrayList<>();

  private @Nullable Effect onComputedName;
  private int missingGuesses;

  FileSurvey(
      FunctionEffects function,
      ValueEvaluator values,
      FindingsBuilder out,
      Predicate<Path> isInKey) {
    this.isInKey = isInKey;
    this.function = function;
    this.values = values;
    this.out = out;
  }

  /** The operand's values, or its elements if it is an array. */
  Set<Object> operandOf(Effect effect) {
    Set<Object> operand = values.operand(effect.call(), effect.operand(), null);
    return effect.call().operandTypes().get(effect.operand()).matches("\\[.*|java/util/List")
        ? values.membersOf(operand)
        : operand;
  }

  void named(Effect effect, Object name) {
    boolean isPathObject =
        effect.call().operandTypes().get(effect.operand()).matches(".*/(File|Path);?");
    Object value =
        isPathObject && !Values.isPlain(name) && name != Values.Marker.EXCLUDED
            ? Values.SOME_PATH
            : name;
    for (FileAccess access : accessesOf(effect)) {
      add(effect, value, access);
    }
  }

  private List<FileAccess> accessesOf(Effect effect) {
    Invocation call = effect.call();
    List<String> types = call.operandTypes();
    int last = types.size() - 1;
    if (call.callee.owner.equals("java/io/RandomAccessFile")) {
      return values.operand(call, last, null).equals(Set.of("r"))
          ? List.of(FileAccess.READ)
          : List.of(FileAccess.READ, FileAccess.WRITE);
    } else if (types.get(last).equals("Z")
        && call.ownerName().matches("File(Writer|OutputStream|Utils)")
        && effect.access() == FileAccess.WRITE) {
      Set<Object> appends = values.operand(call, last, null);
      return appends.equals(Set.of(1)) || appends.equals(Set.of(true))
          ? List.of(FileAccess.APPEND)
          : List.of(FileAccess.WRITE);
    } else if (types.get(last).endsWith("OpenOption;")) {
      Set<Object> options = values.membersOf(values.operand(call, last, null));
      // No call has both, so code that has chooses between them.
      if (options.contains(StandardOpenOption.APPEND)
          && !options.contains(StandardOpenOption.TRUNCATE_EXISTING)) {
        return List.of(FileAccess.APPEND);
      } else if (options.contains(StandardOpenOption.WRITE)) {
        return options.contains(StandardOpenOption.READ)
                && !options.contains(StandardOpenOption.TRUNCATE_EXISTING)
            ? List.of(FileAccess.READ, FileAccess.WRITE)
            : List.of(FileAccess.WRITE);
      }
    }
    return List.of(call.callee.name.equals("appendTo") ? FileAccess.APPEND : effect.access());
  }

  void add(Effect effect, Object name, FileAccess access) {
    Path path = FileNames.pathOf(name);
    String text = path == null ? "" : path.toString().replace(File.separatorChar, '/');
    if (path == null || text.contains(Values.EXEMPT_NAME)) {
      return;
    } else if (access == FileAccess.APPEND && !text.equals(Values.SOME_PATH)) {
      appended(effect, path);
      return;
    } else if (!Values.hasHole(path)) {
      out.file(effect, path, access, true);
      return;
    } else if (text.equals(Values.SOME_PATH) || text.startsWith(Values.SOME_PATH + "/")) {
      onSomePath.add(new Effect(effect.call(), effect.kind(), effect.operand(), access));
      return;
    }
    // One of the files in a folder: the whole folder stands for it.
    Path folder = FileNames.folderOf(path);
    boolean isListed = text.contains(Values.LISTED) && !text.contains(Values.COMPUTED);
    if (access == FileAccess.TEST && isListed) {
      out.file(effect, folder, FileAccess.LIST, true);
    } else if ((isListed && access != FileAccess.WRITE)
        || isInKey.test(folder)
        || FileNames.isModest(folder)) {
      out.file(
          effect,
          folder,
          access == FileAccess.WRITE || access == FileAccess.READ_TIMES ? access : FileAccess.READ,
          true);
    } else {
      computed(effect, access);
    }
  }

  /** A log does not count. */
  private void appended(Effect effect, Path path) {
    if (!AppendedFiles.isData(path)) {
      return;
    }
    Path named =
        Values.hasHole(path)
            ? Path.of(Values.withHolesAs(AppendedFiles.COMPUTED, path.toString()))
            : path;
    out.file(effect, named, FileAccess.APPEND, false);
  }

  private void computed(Effect effect, FileAccess access) {
    String agent = ", or run with the memostore agent.";

    if (access == FileAccess.WRITE) {
      out.doubt(
          effect,
          Findings.Topic.WRITTEN_NAME,
          "a file that it writes under a computed name",
          "Declare what it writes with outputs(...)" + agent);
    } else {
      onComputedName = effect;
      out.doubt(
          effect,
          Findings.Topic.READ_NAME,
          "a file whose name it computes",
          "Call MemoStore.dependsOn(path) before reading it" + agent);
    }
  }

  /** A string that a library or a child process is given. Returns whether it names what exists. */
  boolean guessed(Effect effect, String text, FileAccess access) {
    if (Values.hasHole(text)) {
      if (effect.kind() == Effect.Kind.MAYBE_FILE
          && (text.contains(Values.LISTED)
              || FileNames.looksLikeOne(text)
              || function.namesAFile(effect))) {
        add(effect, text, access);
      }
      return false;
    }
    boolean looksLikeOne = FileNames.looksLikeOne(text);
    Path path =
        text.isBlank() || text.length() > 1024
            ? null
            : FileNames.pathOf(text.startsWith("file:") ? FileNames.ofAddress(text) : text);
    if (path == null
        || Values.hasHole(path)
        || !(looksLikeOne
            || text.contains("/")
            || access != FileAccess.HAND_OVER
            || effect.kind() != Effect.Kind.MAYBE_FILE
            || function.namesAFile(effect))) {
      return false;
    }
    boolean isFolder = Files.isDirectory(path);
    if (isFolder && !FileNames.isModest(path)) {
      if (effect.kind() == Effect.Kind.MAYBE_FILE && function.namesAFile(effect)) {
        out.file(effect, path, access, true);
      }
      return false;
    }
    boolean exists = isFolder || Files.isRegularFile(path);
    boolean mayComeToExist =
        looksLikeOne
            || (effect.kind() == Effect.Kind.MAYBE_FILE
                ? function.namesAFile(effect)
                : access == FileAccess.WRITE);
    if (exists || (mayComeToExist && ++missingGuesses <= MOST_MISSING_GUESSES)) {
      out.file(
          effect,
          path,
          access == FileAccess.READ && !exists ? FileAccess.HAND_OVER : access,
          exists);
    }
    return exists;
  }

  /** The roots are the call's state and arguments. */
  void finish(List<@Nullable Object> roots) {
    if (!onSomePath.isEmpty()) {
      addPathsMadeAnywhere();
    }
    Effect effect = onComputedName;
    if (effect != null) {
      // The name may be one of these all the same, on a way that could not be followed.
      Set<String> candidates = NameCandidates.heldBy(roots);
      candidates.addAll(NameCandidates.heldBy(values.staticValues));
      candidates.addAll(function.code.constants);
      out.findings.files.stream()
          .filter(file -> file.access() == FileAccess.READ)
          .limit(MOST_CONFIGURATIONS)
          .forEach(file -> candidates.addAll(NameCandidates.writtenIn(file.path())));
      for (String name :
          candidates.stream()
              .filter(text -> !text.isEmpty() && text.length() <= 1024)
              .limit(MOST_CANDIDATES)
              .toList()) {
        Path path = FileNames.pathOf(name);
        if (path != null && Files.isRegularFile(path) && !isAccountedFor(path)) {
          out.file(effect, path, FileAccess.HAND_OVER, false);
        }
      }
    }
  }

  /** A path that is not in the key was made by some instruction, so all of them are tried. */
  private void addPathsMadeAnywhere() {
    Set<Object> made = new LinkedHashSet<>();
    for (Invocation call : function.code.invocations.keySet()) {
      boolean makesOne =
          call.isConstructor()
              ? call.callee.owner.equals(Names.FILE)
              : Names.isPath(Type.getReturnType(call.callee.desc).getInternalName());
      if (call.isExternal
          && makesOne
          && !call.callee.name.matches(
              "getFileName|getName|relativize|subpath|getRoot|getParent(File)?")) {
        made.addAll(values.resultOf(call, null));
      }
    }
    made.removeIf(
        name ->
            Values.textOf(name).replace(File.separatorChar, '/').startsWith(Values.SOME_PATH)
                || Optional.ofNullable(FileNames.pathOf(name))
                    .map(this::isAccountedFor)
                    .orElse(true));
    for (Effect effect : List.copyOf(onSomePath)) {
      // An append to a name with a hole cannot be confirmed, so a guess would be a false alarm.
      made.stream()
          .filter(name -> effect.access() != FileAccess.APPEND || !Values.hasHole(name))
          .forEach(name -> add(effect, name, effect.access()));
    }
  }

  /** Whether a finding is about this path, or about something in it. */
  private boolean isAccountedFor(Path path) {
    Path known = Values.hasHole(path) ? FileNames.folderOf(path) : path;
    return out.findings.files.stream()
        .anyMatch(
            file ->
                file.access() != FileAccess.LIST
                    && file.access() != FileAccess.TEST
                    && file.access() != FileAccess.APPEND
                    && (Values.hasHole(path)
                        ? file.path().equals(known)
                        : file.path().startsWith(known)));
  }
}
