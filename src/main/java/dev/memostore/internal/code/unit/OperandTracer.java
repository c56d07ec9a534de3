package dev.memostore.internal.code.unit;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.Analyzer;
import org.objectweb.asm.tree.analysis.AnalyzerException;
import org.objectweb.asm.tree.analysis.SourceInterpreter;
import org.objectweb.asm.tree.analysis.SourceValue;

/**
 * Finds the instructions that produce each instruction's operands, seeing through local variables
 * and casts. Used once.
 */
public class OperandTracer extends SourceInterpreter {
  private final Map<AbstractInsnNode, List<? extends SourceValue>> operands = new HashMap<>();

  protected OperandTracer() {
    super(Opcodes.ASM9);
  }

  /** Leaves out an instruction if none of its operands has a producer. */
  public final Map<AbstractInsnNode, List<? extends SourceValue>> trace(MethodNode method)
      throws AnalyzerException {
    new Analyzer<>(this).analyze("java/lang/Object", method);
    return operands;
  }

  /** What stands for the result of an instruction from here on. */
  protected SourceValue result(AbstractInsnNode insn, SourceValue value) {
    return value;
  }

  @Override
  public SourceValue newOperation(AbstractInsnNode insn) {
    return result(insn, super.newOperation(insn));
  }

  @Override
  public SourceValue copyOperation(AbstractInsnNode insn, SourceValue value) {
    return value;
  }

  @Override
  public SourceValue unaryOperation(AbstractInsnNode insn, SourceValue value) {
    return insn.getOpcode() == Opcodes.CHECKCAST
        ? value
        : use(insn, List.of(value), super.unaryOperation(insn, value));
  }

  @Override
  public SourceValue binaryOperation(AbstractInsnNode insn, SourceValue left, SourceValue right) {
    return use(insn, List.of(left, right), super.binaryOperation(insn, left, right));
  }

  @Override
  public SourceValue ternaryOperation(
      AbstractInsnNode insn, SourceValue array, SourceValue index, SourceValue value) {
    return use(
        insn, List.of(array, index, value), super.ternaryOperation(insn, array, index, value));
  }

  @Override
  public SourceValue naryOperation(AbstractInsnNode insn, List<? extends SourceValue> values) {
    return use(insn, values, super.naryOperation(insn, values));
  }

  private SourceValue use(
      AbstractInsnNode insn, List<? extends SourceValue> values, SourceValue result) {
    for (int i = 0; i < values.size(); i++) {
      if (!values.get(i).insns.isEmpty()) {
        operands.put(insn, values);
      }
    }
    return result(insn, result);
  }
}
