package dev.memostore.internal.code;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.VarInsnNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Finds which instructions produce each instruction's operands, seeing through local variables,
 * casts and null checks. A parameter's producer is a {@link VarInsnNode} with its slot.
 */
final class Flow extends SourceInterpreter {
  private final Map<AbstractInsnNode, List<? extends SourceValue>> operands = new HashMap<>();

  private Flow() {
    super(Opcodes.ASM9);
  }

  static Map<AbstractInsnNode, List<? extends SourceValue>> operandsIn(MethodNode method)
      throws Untrackable {
    Flow flow = new Flow();
    try {
      new Analyzer<>(flow).analyze("java/lang/Object", method);
    } catch (AnalyzerException e) {
      throw Untrackable.unreadable(method.name, e.toString());
    }
    return flow.operands;
  }

  @Override
  public SourceValue newParameterValue(boolean isInstanceMethod, int local, Type type) {
    return new SourceValue(type.getSize(), new VarInsnNode(Opcodes.ALOAD, local));
  }

  @Override
  public SourceValue copyOperation(AbstractInsnNode insn, SourceValue value) {
    return value;
  }

  @Override
  public SourceValue unaryOperation(AbstractInsnNode insn, SourceValue value) {
    if (insn.getOpcode() == Opcodes.CHECKCAST) {
      return value;
    }
    operands.put(insn, List.of(value));
    return super.unaryOperation(insn, value);
  }

  @Override
  public SourceValue binaryOperation(AbstractInsnNode insn, SourceValue left, SourceValue right) {
    operands.put(insn, List.of(left, right));
    return super.binaryOperation(insn, left, right);
  }

  @Override
  public SourceValue ternaryOperation(
      AbstractInsnNode insn, SourceValue array, SourceValue index, SourceValue value) {
    operands.put(insn, List.of(array, index, value));
    return super.ternaryOperation(insn, array, index, value);
  }

  @Override
  public SourceValue naryOperation(AbstractInsnNode insn, List<? extends SourceValue> values) {
    if (insn instanceof MethodInsnNode call
        && call.owner.equals("java/util/Objects")
        && call.name.equals("requireNonNull")) {
      return values.get(0);
    }
    operands.put(insn, values);
    return super.naryOperation(insn, values);
  }
}
