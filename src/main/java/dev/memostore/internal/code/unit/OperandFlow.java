package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Finds which constants, fields, elements, calls and new objects become each instruction's
 * operands, seeing through local variables, casts and null checks. A parameter's producer is a
 * {@link VarInsnNode} with its slot.
 */
public final class OperandFlow extends OperandTracer {
  private static final SourceValue NARROW = new SourceValue(1);
  private static final SourceValue WIDE = new SourceValue(2);

  private OperandFlow() {}

  public static Map<AbstractInsnNode, List<? extends SourceValue>> operandsIn(MethodNode method)
      throws UntrackableException {
    try {
      return new OperandFlow().trace(method);
    } catch (AnalyzerException e) {
      throw UntrackableException.unreadable(method.name, e.toString());
    }
  }

  @Override
  public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
    return type.getSort() == Type.OBJECT || type.getSort() == Type.ARRAY
        ? new SourceValue(1, new VarInsnNode(Opcodes.ALOAD, local))
        : anonymous(type);
  }

  @Override
  public @Nullable SourceValue newValue(@Nullable Type type) {
    return Type.VOID_TYPE.equals(type) ? null : anonymous(type);
  }

  private static SourceValue anonymous(@Nullable Type type) {
    return type != null && type.getSize() == 2 ? WIDE : NARROW;
  }

  @Override
  public SourceValue naryOperation(AbstractInsnNode insn, List<? extends SourceValue> values) {
    if (insn instanceof MethodInsnNode call
        && call.owner.equals("java/util/Objects")
        && call.name.equals("requireNonNull")) {
      return values.get(0);
    }
    return super.naryOperation(insn, values);
  }

  @Override
  public SourceValue merge(SourceValue one, SourceValue other) {
    return one.size == other.size && other.insns.isEmpty() ? one : super.merge(one, other);
  }

  /** Arithmetic is left anonymous, so that a loop need not be gone through again for it. */
  @Override
  protected SourceValue result(AbstractInsnNode insn, SourceValue value) {
    int opcode = insn.getOpcode();
    if (value.size == 2) {
      return WIDE;
    }
    return opcode == Opcodes.LDC
            || opcode == Opcodes.AALOAD
            || (opcode >= Opcodes.GETSTATIC && opcode <= Opcodes.NEW)
        ? value
        : NARROW;
  }
}
