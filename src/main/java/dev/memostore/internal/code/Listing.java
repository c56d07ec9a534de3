package dev.memostore.internal.code;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/** A method's instructions, numbered, without those that exist only for a debugger. */
final class Listing {
  final MethodNode method;
  final List<AbstractInsnNode> code = new ArrayList<>();
  private final Map<LabelNode, Integer> positions = new HashMap<>();

  Listing(MethodNode method) {
    this.method = method;
    AbstractInsnNode[] all = method.instructions.toArray();
    for (int i = 0; i < all.length; i++) {
      if (all[i] instanceof LabelNode label) {
        positions.put(label, code.size());
      } else if (isConstant(all[i]) && isUnusedStore(all, i + 1)) {
        i++; // javac stores a constant local only under -g; its uses are inlined either way
      } else {
        code.add(all[i]);
      }
    }
  }

  /** The number of the instruction that follows the label. */
  int position(LabelNode label) {
    return Objects.requireNonNull(positions.get(label));
  }

  static List<LabelNode> targets(AbstractInsnNode insn) {
    if (insn instanceof JumpInsnNode jump) {
      return List.of(jump.label);
    } else if (insn instanceof TableSwitchInsnNode table) {
      return with(table.dflt, table.labels);
    } else if (insn instanceof LookupSwitchInsnNode lookup) {
      return with(lookup.dflt, lookup.labels);
    }
    return List.of();
  }

  /** The local variable that the instruction reads, or -1. */
  static int slotRead(AbstractInsnNode insn) {
    if (insn instanceof IincInsnNode increment) {
      return increment.var;
    }
    return insn instanceof VarInsnNode variable && !isStore(insn) ? variable.var : -1;
  }

  private static List<LabelNode> with(LabelNode first, List<LabelNode> rest) {
    List<LabelNode> all = new ArrayList<>(rest);
    all.add(0, first);
    return all;
  }

  private static boolean isConstant(AbstractInsnNode insn) {
    return insn.getOpcode() >= Opcodes.ICONST_M1 && insn.getOpcode() <= Opcodes.LDC;
  }

  private static boolean isStore(AbstractInsnNode insn) {
    return insn.getOpcode() >= Opcodes.ISTORE && insn.getOpcode() <= Opcodes.ASTORE;
  }

  private boolean isUnusedStore(AbstractInsnNode[] all, int at) {
    if (at >= all.length || !isStore(all[at])) {
      return false;
    }
    int slot = ((VarInsnNode) all[at]).var;
    BitSet seen = new BitSet();
    Deque<Integer> starts = new ArrayDeque<>(List.of(at + 1));
    while (!starts.isEmpty()) {
      for (int i = starts.pop(); i < all.length && !seen.get(i); i++) {
        seen.set(i);
        AbstractInsnNode insn = all[i];
        int opcode = insn.getOpcode();
        if (slotRead(insn) == slot || opcode == Opcodes.RET) {
          return false;
        }
        for (TryCatchBlockNode block : method.tryCatchBlocks) {
          if (indexOf(block.start) <= i && i <= indexOf(block.end)) {
            starts.add(indexOf(block.handler));
          }
        }
        for (LabelNode target : targets(insn)) {
          starts.add(indexOf(target));
        }
        if ((isStore(insn) && ((VarInsnNode) insn).var == slot)
            || opcode == Opcodes.GOTO
            || opcode == Opcodes.ATHROW
            || (opcode >= Opcodes.TABLESWITCH && opcode <= Opcodes.RETURN)) {
          break;
        }
      }
    }
    return true;
  }

  private int indexOf(LabelNode label) {
    return method.instructions.indexOf(label);
  }
}
