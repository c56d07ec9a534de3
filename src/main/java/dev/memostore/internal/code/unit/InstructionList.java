package dev.memostore.internal.code.unit;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.MethodNode;

/** A method's instructions, numbered, without those that exist only for a debugger. */
public final class InstructionList {
  final MethodNode method;
  final LocalVariables variables;
  public final List<AbstractInsnNode> code = new ArrayList<>();
  private final Map<LabelNode, Integer> positions = new HashMap<>();

  public InstructionList(MethodNode method) {
    this.method = method;
    variables = new LocalVariables(method);
    for (AbstractInsnNode insn = method.instructions.getFirst();
        insn != null;
        insn = insn.getNext()) {
      if (insn instanceof LabelNode label) {
        positions.put(label, code.size());
      } else if (storesAnUnusedConstant(insn)) {
        insn = insn.getNext(); // javac stores a constant local only under -g, and inlines its uses
      } else {
        code.add(insn);
      }
    }
  }

  /** The number of the instruction that follows the label. */
  int position(LabelNode label) {
    return Objects.requireNonNull(positions.get(label));
  }

  private boolean storesAnUnusedConstant(AbstractInsnNode insn) {
    return insn.getOpcode() >= Opcodes.ICONST_M1
        && insn.getOpcode() <= Opcodes.LDC
        && insn.getNext() != null
        && LocalVariables.isStore(insn.getNext())
        && variables.of(insn.getNext()) == LocalVariables.UNUSED;
  }
}
