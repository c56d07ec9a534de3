package dev.memostore.internal.code;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.reach.FollowedCode;
import dev.memostore.internal.code.unit.CodeUnit;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds the fields whose value a function uses. Of the fields that it also assigns, only those can
 * be inputs: a counter tells how much has run, and a timer is new in every run.
 */
final class ReadsForUse {
  private final Map<FieldNode, ClassFile> used = new HashMap<>();
  private final Set<FieldNode> countersAndTimers = new HashSet<>();

  /** {@code bodies} tells of all that is reached whether it is called. */
  ReadsForUse(Map<CodeUnit, Boolean> bodies, FollowedCode scope) {
    bodies.forEach(
        (body, isCalled) -> {
          if (isCalled && !scope.isBundled(body.owner)) {
            note(body, scope);
          }
        });
    used.keySet().removeAll(countersAndTimers);
  }

  /** Each with the class that declares it. */
  Map<FieldNode, ClassFile> fields() {
    return used;
  }

  private void note(CodeUnit body, FollowedCode scope) {
    for (FieldInsnNode use : body.fields) {
      FollowedCode.ResolvedField field = scope.field(use, body.owner);
      if (field == null
          || (field.node.access & (Opcodes.ACC_FINAL | Opcodes.ACC_SYNTHETIC)) != 0
          || scope.isBundled(field.file.type)) {
        continue;
      }
      if (isStore(use)) {
        if (countsUp(use, body) || readsTheClock(body)) {
          countersAndTimers.add(field.node);
        }
      } else if (!onlyFeedsItself(use)) {
        used.put(field.node, field.file);
      }
    }
  }

  private static boolean countsUp(FieldInsnNode store, CodeUnit body) {
    AbstractInsnNode source = store.getPrevious();
    while (source != null
        && source.getOpcode() >= Opcodes.DUP
        && source.getOpcode() <= Opcodes.DUP2_X2) {
      source = source.getPrevious();
    }
    if (source == null || source.getOpcode() < Opcodes.IADD || source.getOpcode() > Opcodes.DSUB) {
      return false;
    }
    for (FieldInsnNode read : body.fields) {
      if (!isStore(read) && read.name.equals(store.name)) {
        return true;
      }
    }
    return false;
  }

  private static boolean readsTheClock(CodeUnit body) {
    for (MethodInsnNode call : body.calls) {
      if (call.owner.startsWith("java/")
          && (call.name.equals("nanoTime")
              || call.name.equals("currentTimeMillis")
              || call.name.equals("now"))) {
        return true;
      }
    }
    return false;
  }

  /** As in {@code best = max(best, x)}: its statement ends by assigning it. */
  private static boolean onlyFeedsItself(FieldInsnNode read) {
    for (AbstractInsnNode next = read.getNext(); next != null; next = next.getNext()) {
      if (next instanceof FieldInsnNode store && isStore(store)) {
        return store.name.equals(read.name) && store.owner.equals(read.owner);
      } else if (letsAValueGo(next)) {
        return false;
      }
    }
    return false;
  }

  /** Whether it stores, drops, copies, tests or returns one. */
  private static boolean letsAValueGo(AbstractInsnNode insn) {
    int opcode = insn.getOpcode();
    return (opcode >= Opcodes.ISTORE && opcode <= Opcodes.SWAP)
        || (opcode >= Opcodes.IFEQ && opcode <= Opcodes.RETURN)
        || opcode >= Opcodes.IFNULL
        || opcode == Opcodes.ATHROW
        || (insn instanceof MethodInsnNode call && call.desc.endsWith(")V"));
  }

  private static boolean isStore(FieldInsnNode use) {
    return use.getOpcode() == Opcodes.PUTSTATIC || use.getOpcode() == Opcodes.PUTFIELD;
  }
}
