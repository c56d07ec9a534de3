package dev.memostore.internal.code;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.unit.MethodHasher;
import dev.memostore.internal.code.unit.OperandFlow;
import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Finds where an object calls a method on itself, which no proxy around it can see. */
public final class SelfCalls {
  private SelfCalls() {}

  /** The name of a method of the type that does so, as in "Reports.all". Null if none is found. */
  public static @Nullable String callerOf(Method callee, Class<?> type) {
    synchronized (ClassFile.LOCK) {
      try {
        for (Class<?> level = type;
            level != null && ReachableCode.counts(level);
            level = level.getSuperclass()) {
          for (ClassFile.Method method : ClassFile.of(level).methods.values()) {
            if (!method.is(Opcodes.ACC_STATIC | Opcodes.ACC_BRIDGE)
                && callsOnThis(method.node, callee)) {
              return level.getSimpleName() + "." + StableNames.sourceMethod(method.node.name);
            }
          }
        }
      } catch (UntrackableException reportedAtTheFirstCall) {
        // Nothing can be told of code that cannot be read.
      }
    }
    return null;
  }

  private static boolean callsOnThis(MethodNode method, Method callee) throws UntrackableException {
    for (AbstractInsnNode insn : method.instructions) {
      MethodInsnNode call =
          insn instanceof InvokeDynamicInsnNode site && MethodHasher.makesLambda(site)
              ? MethodHasher.callOf((Handle) site.bsmArgs[1])
              : insn instanceof MethodInsnNode direct ? direct : null;
      if (call != null
          && call.getOpcode() == Opcodes.INVOKEVIRTUAL
          && call.name.equals(callee.getName())
          && call.desc.equals(Type.getMethodDescriptor(callee))) {
        List<? extends SourceValue> operands = OperandFlow.operandsIn(method).get(insn);
        if (operands != null
            && !operands.isEmpty()
            && operands.get(0).insns.stream()
                .anyMatch(source -> source instanceof VarInsnNode load && load.var == 0)) {
          return true;
        }
      }
    }
    return false;
  }
}
