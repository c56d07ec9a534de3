package dev.memostore.internal.code;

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
final class Listing {
  final MethodNode method;
  final Variables variables;
  final List<AbstractInsnNode> code = new ArrayList<>();
  private final Map<LabelNode, Integer> positions = new HashMap<>();

  Listing(MethodNode method) {
    this.method = method;
    variables = new Variables(method);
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
        && Variables.isStore(insn.getNext())
        && variables.of(insn.getNext()) == Variables.UNUSED;
  }
}
