package dev.memostore.internal.code.unit;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.IincInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.JumpInsnNode;
import org.objectweb.asm.tree.LabelNode;
import org.objectweb.asm.tree.LookupSwitchInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TableSwitchInsnNode;
import org.objectweb.asm.tree.TryCatchBlockNode;
import org.objectweb.asm.tree.VarInsnNode;

/**
 * Tells a method's local variables apart by where their values flow, not by their slots: javac
 * gives a constant local a slot only under {@code -g}, which moves all the others.
 */
final class LocalVariables {
  /** The variable of a store that nothing reads. */
  static final int UNUSED = -1;

  /** Variables below this go by their slot: they hold what the caller passed. */
  static final int FIRST_LOCAL = 1 << 16;

  private final InsnList instructions;
  private final AbstractInsnNode[] code;

  /** For each instruction, its slot, and then its variable. */
  private final int[] slots;

  private final int[] variables;

  /** For each label, the instructions that jump to it and those whose exceptions it handles. */
  private final Map<AbstractInsnNode, List<Integer>> jumps = new HashMap<>();

  private final Map<AbstractInsnNode, List<Integer>> throwers = new HashMap<>();

  private int[] pending = new int[8];
  private int pendingCount;

  LocalVariables(MethodNode method) {
    instructions = method.instructions;
    code = instructions.toArray();
    slots = new int[code.length];
    BitSet stored = new BitSet();
    boolean hasSubroutines = false; // from before Java 7, and with a flow not worth following
    for (int i = 0; i < code.length; i++) {
      slots[i] = slot(code[i]);
      hasSubroutines |= code[i].getOpcode() == Opcodes.JSR;
      if (slots[i] != UNUSED && isStore(code[i])) {
        stored.set(slots[i]);
      }
    }
    variables = slots.clone();
    if (!stored.isEmpty() && !hasSubroutines) {
      link(method);
      for (int slot = stored.nextSetBit(0); slot >= 0; slot = stored.nextSetBit(slot + 1)) {
        split(slot);
      }
    }
  }

  /** The variable that a load, store or increment uses; for other instructions, {@link #UNUSED}. */
  int of(AbstractInsnNode insn) {
    return variables[instructions.indexOf(insn)];
  }

  static boolean isStore(AbstractInsnNode insn) {
    return insn.getOpcode() >= Opcodes.ISTORE && insn.getOpcode() <= Opcodes.ASTORE;
  }

  /** Where an instruction may jump. A switch's default comes first. */
  static List<LabelNode> targets(AbstractInsnNode insn) {
    List<LabelNode> targets = new ArrayList<>(0);
    if (insn instanceof JumpInsnNode jump) {
      targets.add(jump.label);
    } else if (insn instanceof TableSwitchInsnNode table) {
      targets.add(table.dflt);
      targets.addAll(table.labels);
    } else if (insn instanceof LookupSwitchInsnNode lookup) {
      targets.add(lookup.dflt);
      targets.addAll(lookup.labels);
    }
    return targets;
  }

  private static int slot(AbstractInsnNode insn) {
    if (insn instanceof IincInsnNode increment) {
      return increment.var;
    }
    return insn instanceof VarInsnNode variable ? variable.var : UNUSED;
  }

  private void link(MethodNode method) {
    for (int i = 0; i < code.length; i++) {
      if (code[i].getOpcode() >= Opcodes.IFEQ) {
        for (LabelNode target : targets(code[i])) {
          listFor(target, jumps).add(i);
        }
      }
    }
    for (TryCatchBlockNode block : method.tryCatchBlocks) {
      for (int i = instructions.indexOf(block.start); i < instructions.indexOf(block.end); i++) {
        listFor(block.handler, throwers).add(i);
      }
    }
  }

  private static List<Integer> listFor(
      LabelNode label, Map<AbstractInsnNode, List<Integer>> lists) {
    List<Integer> list = lists.getOrDefault(label, new ArrayList<>());
    lists.put(label, list);
    return list;
  }

  /**
   * Goes back from each read of the slot to the stores that feed it. Reads whose paths meet, or
   * that share a store, are one variable.
   */
  private void split(int slot) {
    int entry = code.length;
    int[] sameAs = new int[entry + 1];
    int[] claimedBy =
        new int[entry + 1]; // for a store, who reads it; otherwise, who needs the slot
    Arrays.fill(claimedBy, UNUSED);
    for (int read = 0; read < entry; read++) {
      if (slots[read] == slot && !isStore(code[read])) {
        sameAs[read] = read;
        trace(read, slot, sameAs, claimedBy);
      }
    }
    int parameter = claimedBy[entry] == UNUSED ? UNUSED : root(claimedBy[entry], sameAs);
    for (int i = 0; i < entry; i++) {
      if (slots[i] == slot) {
        int read = claimedBy[i] == UNUSED ? UNUSED : root(claimedBy[i], sameAs);
        variables[i] = read == UNUSED ? UNUSED : read == parameter ? slot : FIRST_LOCAL + read;
      }
    }
  }

  private void trace(int read, int slot, int[] sameAs, int[] claimedBy) {
    push(read);
    while (pendingCount > 0) {
      int at = pending[--pendingCount];
      if (claimedBy[at] != UNUSED) {
        sameAs[root(read, sameAs)] = root(claimedBy[at], sameAs);
        continue;
      }
      claimedBy[at] = read;
      if (at == code.length || (slots[at] == slot && isStore(code[at]))) {
        continue;
      }
      pushPredecessors(at);
      if (code[at] instanceof LabelNode) {
        for (int thrower : throwers.getOrDefault(code[at], List.of())) {
          pushPredecessors(thrower); // a handler sees the locals from before the throw
        }
      }
    }
  }

  private void pushPredecessors(int at) {
    if (at == 0) {
      push(code.length);
    } else if (fallsThrough(code[at - 1].getOpcode())) {
      push(at - 1);
    }
    if (code[at] instanceof LabelNode) {
      for (int jump : jumps.getOrDefault(code[at], List.of())) {
        push(jump);
      }
    }
  }

  private void push(int at) {
    if (pendingCount == pending.length) {
      pending = Arrays.copyOf(pending, 2 * pendingCount);
    }
    pending[pendingCount++] = at;
  }

  private static boolean fallsThrough(int opcode) {
    return opcode != Opcodes.GOTO
        && opcode != Opcodes.ATHROW
        && (opcode < Opcodes.TABLESWITCH || opcode > Opcodes.RETURN);
  }

  private static int root(int read, int[] sameAs) {
    int root = read;
    while (sameAs[root] != root) {
      root = sameAs[root];
    }
    return root;
  }
}
