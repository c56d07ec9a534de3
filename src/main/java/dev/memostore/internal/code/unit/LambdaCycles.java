package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.ClassFile;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/**
 * Finds lambda bodies that make each other. An optimizer leaves these where it inlines a recursive
 * method, as in Scala's library. No such body can be hashed as part of the one that makes it.
 */
final class LambdaCycles {
  private LambdaCycles() {}

  static boolean include(ClassFile.Method lambda) {
    Set<ClassFile.Method> seen = new HashSet<>();
    Deque<ClassFile.Method> pending = new ArrayDeque<>(List.of(lambda));
    while (!pending.isEmpty()) {
      for (AbstractInsnNode insn : pending.pop().node.instructions) {
        ClassFile.Method next = bodyNamedBy(insn, lambda.file());
        if (next != null && next.isUnnamed() && seen.add(next)) {
          pending.add(next);
        }
      }
    }
    return seen.contains(lambda);
  }

  private static ClassFile.@Nullable Method bodyNamedBy(AbstractInsnNode insn, ClassFile file) {
    if (insn instanceof MethodInsnNode call && call.owner.equals(file.node.name)) {
      return file.methods.get(call.name + call.desc);
    }
    return insn instanceof InvokeDynamicInsnNode made
            && made.bsmArgs.length > 1
            && made.bsmArgs[1] instanceof Handle body
            && body.getOwner().equals(file.node.name)
        ? file.methods.get(body.getName() + body.getDesc())
        : null;
  }
}
