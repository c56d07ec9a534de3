package dev.memostore.internal.code.flow;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.reach.FollowedCode;
import dev.memostore.internal.code.reach.ReachabilityWalk;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.MethodHasher;
import dev.memostore.internal.code.unit.OperandFlow;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Decides whether a function's {@code this} can get to code that is not followed, or into its
 * result. It marks the parameters, fields and return values that may hold {@code this} until
 * nothing more changes. An object that is constructed around {@code this} is marked like it.
 */
final class EscapeAnalysis {
  private static final Set<String> BLIND =
      Set.of("<init>", "getClass", "wait", "notify", "notifyAll");
  private static final Set<String> PLAIN_RESULTS =
      Set.of(
          "String", "Boolean", "Character", "Byte", "Short", "Integer", "Long", "Float", "Double");

  private final ReachabilityWalk walk;
  private final boolean resultHoldsObjects;
  private final Map<CodeUnit, BitSet> parameters = new HashMap<>();
  private final Set<String> selfTypes = new HashSet<>();
  private final Set<String> fields = new HashSet<>();
  private final Set<String> returns = new HashSet<>();
  private final Set<Class<?>> holders = new HashSet<>();
  private final Set<MethodNode> exposed = new HashSet<>();
  private final Set<String> deferred = new HashSet<>();
  private final Set<CodeUnit> pending = new LinkedHashSet<>();

  private EscapeAnalysis(ReachabilityWalk walk, CodeUnit entry) {
    resultHoldsObjects = mayHoldObjects(Type.getReturnType(entry.method.desc));
    this.walk = walk;
  }

  /** An object of the type {@code self} is the entry's first parameter, or else encloses it. */
  static boolean from(CodeUnit entry, Class<?> self, boolean encloses, ReachabilityWalk walk)
      throws UntrackableException {
    EscapeAnalysis escape = new EscapeAnalysis(walk, entry);
    escape.prepare(entry, self);
    if (!encloses) {
      escape.mark(entry, 0);
    }
    return escape.spread();
  }

  private void prepare(CodeUnit entry, Class<?> self) {
    // A field of its type may have pointed to it since before the call.
    List<Class<?>> types = new ArrayList<>(walk.dispatch.instancesOf(self));
    types.add(self);
    for (Class<?> type : types) {
      for (ClassFile file : walk.scope.hierarchy(type)) {
        if (!file.type.isInterface()) {
          selfTypes.add(Type.getDescriptor(file.type));
        }
      }
    }
    exposed.add(entry.method);
    for (ClassFile.Method method : walk.exposed) {
      exposed.add(method.node);
    }
    for (CodeUnit body : walk.bodies.keySet()) {
      for (MethodInsnNode call : body.deferredCalls) {
        deferred.add(call.name + call.desc);
      }
    }
  }

  private boolean spread() throws UntrackableException {
    int known;
    do {
      known = fields.size() + returns.size() + holders.size();
      for (CodeUnit body : walk.bodies.keySet()) {
        if (!walk.assignments.contains(body) && hasSource(body)) {
          pending.add(body);
        }
      }
      while (!pending.isEmpty()) {
        Iterator<CodeUnit> first = pending.iterator();
        CodeUnit body = first.next();
        first.remove();
        if (escapesIn(body)) {
          return true;
        }
      }
    } while (known != fields.size() + returns.size() + holders.size());
    return false;
  }

  private boolean hasSource(CodeUnit body) {
    if ("<clinit>".equals(body.method.name)) {
      return false;
    }
    for (FieldInsnNode use : body.fields) {
      if (produces(use, body)) {
        return true;
      }
    }
    for (MethodInsnNode call : body.calls) {
      if (produces(call, body)) {
        return true;
      }
    }
    for (String created : body.created) {
      if (isHolder(created, body)) {
        return true;
      }
    }
    return false;
  }

  private boolean produces(AbstractInsnNode insn, CodeUnit body) {
    if (insn instanceof VarInsnNode parameter) {
      BitSet marked = parameters.get(body);
      return marked != null && marked.get(parameter.var);
    } else if (insn instanceof FieldInsnNode use) {
      return (use.getOpcode() == Opcodes.GETFIELD || use.getOpcode() == Opcodes.GETSTATIC)
          && (selfTypes.contains(use.desc) || fields.contains(use.name + use.desc));
    } else if (insn instanceof MethodInsnNode call) {
      return !returns.isEmpty() && returns.contains(call.name + call.desc);
    }
    return insn.getOpcode() == Opcodes.NEW && isHolder(((TypeInsnNode) insn).desc, body);
  }

  private boolean isHolder(String name, CodeUnit user) {
    Class<?> type = holders.isEmpty() ? null : walk.scope.load(name, user.owner);
    for (; type != null; type = type.getSuperclass()) {
      if (holders.contains(type)) {
        return true;
      }
    }
    return false;
  }

  private boolean escapesIn(CodeUnit body) throws UntrackableException {
    for (Map.Entry<AbstractInsnNode, List<? extends SourceValue>> use :
        OperandFlow.operandsIn(body.method).entrySet()) {
      List<? extends SourceValue> operands = use.getValue();
      int slot = 0;
      for (SourceValue operand : operands) {
        for (AbstractInsnNode producer : operand.insns) {
          if (produces(producer, body) && escapesThrough(use.getKey(), slot, operands, body)) {
            return true;
          }
        }
        slot += operand.size;
      }
    }
    return false;
  }

  private boolean escapesThrough(
      AbstractInsnNode use, int slot, List<? extends SourceValue> operands, CodeUnit body)
      throws UntrackableException {
    if (use instanceof MethodInsnNode call) {
      return escapesThrough(call, slot, body);
    } else if (use instanceof InvokeDynamicInsnNode dynamic) {
      MethodInsnNode call =
          MethodHasher.makesLambda(dynamic)
              ? MethodHasher.callOf((Handle) dynamic.bsmArgs[1])
              : null;
      return call == null || call.name.equals("<init>") || escapesThrough(call, slot, body);
    }
    return switch (use.getOpcode()) {
      case Opcodes.PUTFIELD -> slot > 0 && escapesInto((FieldInsnNode) use, operands.get(0), body);
      case Opcodes.ARETURN -> {
        String signature = body.method.name + body.method.desc;
        returns.add(signature);
        yield exposed.contains(body.method) || deferred.contains(signature);
      }
      case Opcodes.PUTSTATIC, Opcodes.AASTORE, Opcodes.ATHROW -> true;
      default -> false;
    };
  }

  private boolean escapesThrough(MethodInsnNode call, int slot, CodeUnit caller)
      throws UntrackableException {
    if ((call.owner.equals("java/lang/Object") && BLIND.contains(call.name))
        || (call.owner.equals("java/lang/Record") && call.name.equals("<init>"))
        || isNullCheck(call)
        || (slot == 1 && walk.scope.isAssignment(call, caller))
        || (call.name.equals("getClass") && call.desc.equals("()Ljava/lang/Class;"))) {
      return false;
    }
    List<ClassFile.Method> targets = walk.dispatch.allTargets(call, caller.owner);
    for (ClassFile.Method target : targets) {
      mark(walk.methods.getOrDefault(target, MethodHasher.of(target)), slot);
    }
    return targets.isEmpty();
  }

  /** As javac puts before {@code outer::method}, and into an inner class's constructor. */
  private static boolean isNullCheck(MethodInsnNode call) {
    return call.owner.equals("java/util/Objects")
        && call.name.equals("requireNonNull")
        && call.desc.equals("(Ljava/lang/Object;)Ljava/lang/Object;")
        && call.getNext().getOpcode() == Opcodes.POP;
  }

  private boolean escapesInto(FieldInsnNode use, SourceValue object, CodeUnit body) {
    FollowedCode.ResolvedField field = walk.scope.field(use, body.owner);
    if (field == null || !body.method.name.equals("<init>") || object.insns.isEmpty()) {
      return true;
    }
    for (AbstractInsnNode producer : object.insns) {
      if (!(producer instanceof VarInsnNode parameter) || parameter.var != 0) {
        return true;
      }
    }
    fields.add(use.name + use.desc);
    // Mappers skip the fields that a compiler adds, so an inner object gives nothing away, unless
    // it ends up in the result, where the caller can use methods of it that were not followed.
    boolean isInner = (field.node.access & Opcodes.ACC_SYNTHETIC) != 0;
    if (!isInner || (resultHoldsObjects && !field.file.isLocal())) {
      holders.add(body.owner);
    }
    return false;
  }

  private void mark(CodeUnit body, int slot) {
    BitSet marked = parameters.get(body);
    if (marked == null) {
      marked = new BitSet();
      parameters.put(body, marked);
    }
    if (!marked.get(slot)) {
      marked.set(slot);
      pending.add(body);
    }
  }

  private static boolean mayHoldObjects(Type result) {
    Type element = result.getSort() == Type.ARRAY ? result.getElementType() : result;
    return element.getSort() == Type.OBJECT
        && !PLAIN_RESULTS.contains(element.getInternalName().replace("java/lang/", ""));
  }
}
