package dev.memostore.internal.code.flow;

import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.reach.FollowedCode;
import dev.memostore.internal.code.reach.VirtualDispatch;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.MethodHasher;
import dev.memostore.internal.code.unit.OperandFlow;
import dev.memostore.internal.library.Libraries;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Finds the fields whose content a function changes, as it does with a cache or a log, and those
 * whose content it hands to a library.
 *
 * <p>It links each field, parameter and return value to those that its objects may have come from,
 * and follows the links back from each change. Methods go by name and descriptor alone. A change
 * that it misses shows as a key that changes during the computation.
 */
public final class AliasAnalysis {
  /** Methods of containers that give a part or a view of their receiver. */
  private static final Set<String> VIEWS =
      Set.of(
          "entrySet",
          "first",
          "get",
          "getFirst",
          "getLast",
          "getOrDefault",
          "getValue",
          "headMap",
          "iterator",
          "keySet",
          "last",
          "listIterator",
          "next",
          "orElse",
          "orElseThrow",
          "peek",
          "subList",
          "subMap",
          "tailMap",
          "values");

  /** How the names of the methods of containers that change their receiver start. */
  private static final List<String> CHANGING =
      List.of(
          "accumulate",
          "add",
          "and",
          "clear",
          "compareAnd",
          "compute",
          "flip",
          "getAnd",
          "lazySet",
          "load",
          "merge",
          "offer",
          "or",
          "poll",
          "pop",
          "push",
          "put",
          "remove",
          "replace",
          "retain",
          "set",
          "sort",
          "update",
          "xor");

  /** The same for the first argument of their static methods, as in Arrays. */
  private static final List<String> CHANGING_FIRST =
      List.of(
          "addAll",
          "fill",
          "parallel",
          "replaceAll",
          "reverse",
          "rotate",
          "setAll",
          "shuffle",
          "sort",
          "swap");

  /** The same for an array that is given to any method of the JDK or of a library. */
  private static final List<String> FILLING =
      List.of("deflate", "digest", "doFinal", "get", "inflate", "next", "read", "toArray", "wrap");

  private final FollowedCode scope;

  // A place is a field, an instruction, or the name of a parameter or of a method's result.
  private final Map<Object, List<Object>> sources = new HashMap<>();
  private final Set<Object> changed = new HashSet<>();
  private final Set<Object> handedOut = new HashSet<>();
  private final Set<Object> used = new HashSet<>();
  private final Set<Object> keyedByData = new HashSet<>();

  public AliasAnalysis(FollowedCode scope) {
    this.scope = scope;
  }

  /** {@code bodies} tells of each whether it is called. */
  public void follow(Map<CodeUnit, Boolean> bodies) throws UntrackableException {
    Map<MethodNode, CodeUnit> methods = new HashMap<>();
    Set<String> filling = new HashSet<>();
    for (CodeUnit body : bodies.keySet()) {
      if (body.method.instructions.size() > 0
          && !scope.isBundled(body.owner)
          && methods.put(body.method, body) == null
          && body.method.name.equals("<clinit>")) {
        addLoopBodies(body.method, filling);
      }
    }
    for (CodeUnit body : methods.values()) {
      boolean runs = bodies.getOrDefault(body, false) && !filling.contains(nameOf(body));
      for (var use : OperandFlow.operandsIn(body.method).entrySet()) {
        note(use.getKey(), use.getValue(), body, runs);
        if (runs) {
          noteUse(use.getKey(), use.getValue(), body);
        }
      }
    }
    spread(changed);
    spread(handedOut);
    spread(used);
    spread(keyedByData);
  }

  /** An initializer's lambdas count as called, but one for {@code forEach} is over by then. */
  private static void addLoopBodies(MethodNode initializer, Set<String> names) {
    for (AbstractInsnNode insn : initializer.instructions) {
      if (insn instanceof InvokeDynamicInsnNode lambda
          && MethodHasher.makesLambda(lambda)
          && insn.getNext() instanceof MethodInsnNode call
          && call.name.startsWith("forEach")) {
        Handle body = (Handle) lambda.bsmArgs[1];
        names.add(nameOf(body.getOwner(), body.getName(), body.getDesc()));
      }
    }
  }

  public boolean isChanged(FieldNode field) {
    return changed.contains(field);
  }

  public boolean isHandedOut(FieldNode field) {
    return handedOut.contains(field);
  }

  /** Whether anything is done with its content besides changing it, as is not so for a log. */
  public boolean isUsed(FieldNode field) {
    return used.contains(field);
  }

  /** Whether it is changed at keys that are not constants, as a cache is. */
  public boolean isKeyedByData(FieldNode field) {
    return keyedByData.contains(field);
  }

  private static boolean isConstant(SourceValue value) {
    for (AbstractInsnNode producer : value.insns) {
      if (producer.getOpcode() != Opcodes.LDC) {
        return false;
      }
    }
    return !value.insns.isEmpty();
  }

  private void noteUse(AbstractInsnNode use, List<? extends SourceValue> operands, CodeUnit body) {
    for (int i = 0; i < operands.size(); i++) {
      if (usesContent(use, i, body)) {
        used.addAll(placesOf(operands.get(i), body));
      }
    }
  }

  /** What is only passed on to followed code is linked, and is judged where it arrives. */
  private boolean usesContent(AbstractInsnNode use, int operand, CodeUnit body) {
    int opcode = use.getOpcode();
    if (use instanceof MethodInsnNode call) {
      boolean isFollowed = !call.owner.startsWith("java/") && !isLibrary(call, body);
      boolean tellsNothing =
          call.desc.endsWith(")V")
              || call.getNext().getOpcode() == Opcodes.POP
              || (call.owner.endsWith("List") && call.name.equals("add"));
      return !isFollowed && !(tellsNothing && changes(call, operand));
    } else if (use instanceof InvokeDynamicInsnNode dynamic) {
      MethodInsnNode call =
          MethodHasher.makesLambda(dynamic)
              ? MethodHasher.callOf((Handle) dynamic.bsmArgs[1])
              : null;
      return call == null
          || (call.owner.startsWith("java/") && !call.name.matches("add|put|offer|push"));
    } else if (opcode >= Opcodes.IALOAD && opcode <= Opcodes.SALOAD) {
      // Unless it is counted up, as in calls[0]++.
      return opcode == Opcodes.AALOAD || use.getPrevious().getOpcode() != Opcodes.DUP2;
    }
    return (opcode == Opcodes.ARETURN && body.method.name.isEmpty()) // The function's own result.
        || (opcode == Opcodes.AASTORE && operand == 2)
        || (opcode == Opcodes.PUTFIELD && operand == 1);
  }

  private void note(
      AbstractInsnNode use, List<? extends SourceValue> operands, CodeUnit body, boolean runs) {
    int opcode = use.getOpcode();
    if (use instanceof MethodInsnNode call) {
      noteCall(call, operands, body, runs);
    } else if (use instanceof InvokeDynamicInsnNode lambda && MethodHasher.makesLambda(lambda)) {
      MethodInsnNode call = MethodHasher.callOf((Handle) lambda.bsmArgs[1]);
      if (call != null && !call.name.equals("<init>")) {
        noteCall(call, operands, body, runs);
      }
    } else if (opcode == Opcodes.PUTFIELD || opcode == Opcodes.PUTSTATIC) {
      link(fieldOf((FieldInsnNode) use, body), operands.get(operands.size() - 1), body);
    } else if (opcode == Opcodes.ARETURN) {
      link(nameOf(body), operands.get(0), body);
    } else if (opcode == Opcodes.AALOAD) {
      link(use, operands.get(0), body);
    } else if (opcode >= Opcodes.IASTORE && opcode <= Opcodes.SASTORE && runs) {
      changed.addAll(placesOf(operands.get(0), body));
    }
  }

  private void noteCall(
      MethodInsnNode call, List<? extends SourceValue> operands, CodeUnit body, boolean runs) {
    if (isView(call)) {
      link(call, operands.get(0), body);
      return;
    } else if (scope.isAssignment(call, body)) {
      return;
    }
    boolean isJdk = call.owner.startsWith("java/");
    boolean takesApart =
        isJdk ? call.owner.equals("java/lang/reflect/Field") : isLibrary(call, body);
    int receivers = call.getOpcode() == Opcodes.INVOKESTATIC ? 0 : 1;
    for (int i = 0, slot = 0; i < operands.size(); slot += operands.get(i++).size) {
      if (takesApart && i >= receivers) {
        handedOut.addAll(placesOf(operands.get(i), body));
      }
      if (!isJdk && !takesApart) {
        link(nameOf(call.owner, call.name, call.desc) + slot, operands.get(i), body);
      } else if (runs && changes(call, i)) {
        changed.addAll(placesOf(operands.get(i), body));
        if (operands.size() > 1 && !isConstant(operands.get(1))) {
          keyedByData.addAll(placesOf(operands.get(i), body));
        }
      }
    }
  }

  private boolean isLibrary(MethodInsnNode call, CodeUnit user) {
    Class<?> owner = call.owner.endsWith("Logger") ? null : scope.load(call.owner, user.owner);
    return owner != null
        && LoadedClasses.counts(owner)
        && (scope.isInLibrary(owner) || scope.isBundled(owner));
  }

  private static boolean isView(MethodInsnNode call) {
    return isOfContainers(call) && VirtualDispatch.isVirtual(call) && VIEWS.contains(call.name);
  }

  private static boolean isOfContainers(MethodInsnNode call) {
    return call.owner.startsWith("java/util/")
        || Libraries.any(library -> library.isOfCollections(call.owner));
  }

  /** Whether a method that is not followed changes this operand, counting any receiver. */
  private static boolean changes(MethodInsnNode call, int operand) {
    if (call.name.equals("arraycopy")) {
      return operand == 2;
    }
    int argument = call.getOpcode() == Opcodes.INVOKESTATIC ? operand : operand - 1;
    if (argument >= 0
        && Type.getArgumentTypes(call.desc)[argument].getSort() == Type.ARRAY
        && startsWithAny(call.name, FILLING)) {
      return true;
    }
    if (operand == 0
        && Libraries.anyLanguage(language -> language.changesReceiver(call.owner, call.name))) {
      return true;
    }
    return operand == 0
        && isOfContainers(call)
        && !call.owner.startsWith("java/util/Optional")
        && startsWithAny(call.name, argument == 0 ? CHANGING_FIRST : CHANGING);
  }

  private static boolean startsWithAny(String name, List<String> starts) {
    for (String start : starts) {
      if (name.startsWith(start)) {
        return true;
      }
    }
    return false;
  }

  private void link(Object place, SourceValue value, CodeUnit body) {
    if (!value.insns.isEmpty()) {
      List<Object> known = sources.getOrDefault(place, new ArrayList<>(2));
      known.addAll(placesOf(value, body));
      sources.put(place, known);
    }
  }

  private List<Object> placesOf(SourceValue value, CodeUnit body) {
    List<Object> places = new ArrayList<>(1);
    for (AbstractInsnNode producer : value.insns) {
      if (producer instanceof VarInsnNode parameter) {
        places.add(nameOf(body) + parameter.var);
      } else if (producer instanceof FieldInsnNode use) {
        places.add(fieldOf(use, body));
      } else if (producer instanceof MethodInsnNode call && !isView(call)) {
        places.add(nameOf(call.owner, call.name, call.desc));
      } else {
        places.add(producer);
      }
    }
    return places;
  }

  private Object fieldOf(FieldInsnNode use, CodeUnit body) {
    FollowedCode.ResolvedField field = scope.field(use, body.owner);
    return field == null ? use : field.node;
  }

  private static String nameOf(CodeUnit body) {
    return nameOf(Type.getInternalName(body.owner), body.method.name, body.method.desc);
  }

  private static String nameOf(String owner, String method, String descriptor) {
    boolean isExact = method.equals("<init>") || StableNames.isLambdaBody(method);
    return (isExact ? owner : "") + "." + method + descriptor;
  }

  private void spread(Set<Object> marked) {
    Deque<Object> pending = new ArrayDeque<>(marked);
    while (!pending.isEmpty()) {
      for (Object source : sources.getOrDefault(pending.pop(), List.of())) {
        if (marked.add(source)) {
          pending.add(source);
        }
      }
    }
  }
}
