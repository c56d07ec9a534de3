package dev.memostore.internal.code.reach;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.SoftCache;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.InstructionList;
import dev.memostore.internal.code.unit.MethodHasher;
import dev.memostore.internal.code.unit.Statements;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Authorship;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Picks the statements of static initializers that matter to a function.
 *
 * <p>A statement matters if it, or what it calls, assigns a static field that the function uses, or
 * gets hold of a mutable object in one. It also matters if it names no static field at all, since
 * then it is there for an effect that cannot be seen.
 */
final class StaticInitializers {
  private static final SoftCache<List<CodeUnit>> STATEMENTS = new SoftCache<>();

  private static final List<String> UNCHANGING =
      List.of(
          "Ljava/lang/String;",
          "Ljava/lang/Boolean;",
          "Ljava/lang/Integer;",
          "Ljava/lang/Long;",
          "Ljava/lang/Double;",
          "Ljava/math/",
          "Ljava/time/",
          "Ljava/nio/charset/Charset;",
          "Ljava/nio/file/Path;",
          "Ljava/util/Locale;",
          "Ljava/util/regex/Pattern;");

  private final FollowedCode scope;
  private final Map<ClassFile, List<CodeUnit>> statements = new LinkedHashMap<>();
  private final Set<CodeUnit> allStatements = new HashSet<>();
  private final Set<CodeUnit> explored = new HashSet<>();

  /** From a field or a body to the bodies that affect the field, or run the body. */
  private final Map<Object, List<CodeUnit>> causes = new HashMap<>();

  /** Fields and bodies. */
  private final Set<Object> relevant = new HashSet<>();

  /** Statements that have turned out to matter, for the caller to take. */
  final Deque<CodeUnit> found = new ArrayDeque<>();

  StaticInitializers(FollowedCode scope) {
    this.scope = scope;
  }

  /** The function may cause this class to be initialized. */
  void add(ClassFile file) throws UntrackableException {
    List<CodeUnit> ofClass = statementsOf(file);
    statements.put(file, ofClass);
    allStatements.addAll(ofClass);
    for (CodeUnit statement : ofClass) {
      explore(statement);
      if (!namesAField(statement)) {
        markRelevant(statement);
      }
    }
  }

  /** The function uses this field. */
  void need(FieldNode field) {
    // How the store is set up is no part of a result.
    if (!field.desc.equals(LoadedClasses.DESCRIPTORS + "MemoStore;")) {
      markRelevant(field);
    }
  }

  /** The statements that matter, in their order. */
  List<CodeUnit> relevantIn(ClassFile file) {
    List<CodeUnit> kept = new ArrayList<>(statements.getOrDefault(file, List.of()));
    kept.retainAll(relevant);
    return kept;
  }

  private static List<CodeUnit> statementsOf(ClassFile file) throws UntrackableException {
    ClassFile.Method initializer = file.methods.get("<clinit>()V");
    if (initializer == null) {
      return List.of();
    }
    List<CodeUnit> statements = STATEMENTS.find(file.type);
    if (statements == null) {
      statements = new ArrayList<>();
      InstructionList listing = new InstructionList(initializer.node);
      List<Integer> cuts = Statements.independent(listing);
      for (int i = 1; i < cuts.size(); i++) {
        if (listing.code.get(cuts.get(i - 1)).getOpcode() != Opcodes.RETURN) {
          statements.add(MethodHasher.of(file.type, listing, cuts.get(i - 1), cuts.get(i)));
        }
      }
      // Such a statement only notes the body of main. What that assigns counts as a setting.
      statements.removeIf(StaticInitializers::notesAScript);
      STATEMENTS.keep(file.type, statements);
    }
    return statements;
  }

  private static boolean notesAScript(CodeUnit statement) {
    for (String name : statement.created) {
      if (Libraries.anyLanguage(language -> language.isScript(name))) {
        return true;
      }
    }
    return false;
  }

  private boolean namesAField(CodeUnit statement) {
    for (FieldInsnNode use : statement.fields) {
      if (mayChange(use, statement) && scope.field(use, statement.owner) != null) {
        return true;
      }
    }
    return false;
  }

  private boolean mayChange(FieldInsnNode use, CodeUnit user) {
    if (use.getOpcode() != Opcodes.GETSTATIC) {
      return use.getOpcode() == Opcodes.PUTSTATIC;
    }
    String type = use.desc;
    if (type.length() == 1 || scope.isReceiverOfLambda(use) || type.endsWith("Logger;")) {
      return false;
    }
    if (LoadedClasses.isOfApi(type)) {
      Class<?> loaded = scope.load(type.substring(1, type.length() - 1), user.owner);
      return loaded == null || LoadedClasses.counts(loaded);
    }
    for (String unchanging : UNCHANGING) {
      if (type.startsWith(unchanging)) {
        return false;
      }
    }
    Class<?> owner = type.equals("L" + use.owner + ";") ? scope.load(use.owner, user.owner) : null;
    return owner == null || !owner.isEnum();
  }

  private void explore(CodeUnit statement) throws UntrackableException {
    Deque<CodeUnit> pending = new ArrayDeque<>(List.of(statement));
    while (!pending.isEmpty()) {
      CodeUnit body = pending.pop();
      for (FieldInsnNode use : body.fields) {
        FollowedCode.ResolvedField field =
            mayChange(use, body) ? scope.field(use, body.owner) : null;
        if (field != null) {
          link(field.node, body);
        }
      }
      for (ClassFile.Method method : mayRun(body)) {
        CodeUnit callee = scope.bodyOf(method);
        link(callee, body);
        if (!explored.add(callee)) {
          continue;
        }
        if (leadsToCycle(callee)) {
          pending.addFirst(callee);
        } else {
          pending.addLast(callee);
        }
      }
    }
  }

  /** Such code goes first, so that a walk which {@link FollowedCode#bodyOf} will end ends soon. */
  private static boolean leadsToCycle(CodeUnit body) {
    for (MethodInsnNode call : body.calls) {
      if (Libraries.hasCyclicLambdas(call.owner)) {
        return true;
      }
    }
    return false;
  }

  private List<ClassFile.Method> mayRun(CodeUnit body) {
    List<MethodInsnNode> calls = new ArrayList<>(body.calls);
    List<ClassFile.Method> methods = new ArrayList<>();
    if (!onlyCreates(body)) {
      calls.addAll(body.deferredCalls);
      for (String name : body.created) {
        Class<?> type = isForeign(name, body) ? null : scope.load(name, body.owner);
        for (ClassFile file : type == null ? List.<ClassFile>of() : scope.hierarchy(type)) {
          for (ClassFile.Method method : file.methods.values()) {
            if (method.isOverridable()) {
              methods.add(method);
            }
          }
        }
      }
    }
    for (MethodInsnNode call : calls) {
      Class<?> owner = isForeign(call.owner, body) ? null : scope.load(call.owner, body.owner);
      if (owner != null) {
        methods.addAll(scope.lookUp(owner, call.name + call.desc));
      }
    }
    return methods;
  }

  /** A statement that merely stores a lambda or an object, or decorates it, does not run it. */
  private boolean onlyCreates(CodeUnit body) {
    if (!allStatements.contains(body)) {
      return false;
    }
    for (MethodInsnNode call : body.calls) {
      boolean harmless =
          call.name.equals("<init>")
              ? body.deferredCalls.isEmpty() && body.created.size() == 1
              : ("L" + call.owner).startsWith(LoadedClasses.DESCRIPTORS)
                  && !List.of("call", "run", "apply").contains(call.name)
                  && !(call.name.equals("get")
                      && call.desc.startsWith("(" + LoadedClasses.DESCRIPTORS + "Body$"));
      if (!harmless) {
        return false;
      }
    }
    return true;
  }

  /** Such code does not name the user's fields, and in a fat jar there is a great deal of it. */
  private static boolean isForeign(String name, CodeUnit user) {
    return name.startsWith("java/") || Authorship.isForeign(name, user.owner);
  }

  private void link(Object effect, CodeUnit cause) {
    List<CodeUnit> known = causes.get(effect);
    if (known == null) {
      known = new ArrayList<>(2);
      causes.put(effect, known);
    }
    known.add(cause);
    if (relevant.contains(effect)) {
      markRelevant(cause);
    }
  }

  private void markRelevant(Object start) {
    Deque<Object> pending = new ArrayDeque<>(List.of(start));
    while (!pending.isEmpty()) {
      Object next = pending.pop();
      if (relevant.add(next)) {
        pending.addAll(causes.getOrDefault(next, List.of()));
        if (next instanceof CodeUnit body && allStatements.contains(body)) {
          found.add(body);
        }
      }
    }
  }
}
