package dev.memostore.internal.key.statics;

import dev.memostore.internal.reflect.ClassBytes;
import dev.memostore.internal.reflect.Hierarchy;
import java.io.IOException;
import java.lang.reflect.Field;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * Finds the fields that get a {@code new Random()}. Counting its state would make every run a miss.
 */
final class UnseededGenerators {
  private UnseededGenerators() {}

  /**
   * Whether the field's class only ever gives it an object made without arguments, and sets no
   * seed.
   */
  static boolean includes(Field field) {
    ClassNode owner = new ClassNode();
    try {
      byte[] bytes = ClassBytes.of(field.getDeclaringClass());
      if (bytes == null) {
        return false;
      }
      new ClassReader(bytes).accept(owner, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    } catch (IOException | RuntimeException unreadable) {
      return false;
    }
    boolean isAssigned = false;
    for (MethodNode method : owner.methods) {
      for (AbstractInsnNode insn : method.instructions) {
        if (insn instanceof MethodInsnNode call && call.name.matches("setSeed|reSeed")) {
          return false;
        }
        if (insn instanceof FieldInsnNode use
            && use.name.equals(field.getName())
            && (use.getOpcode() == Opcodes.PUTSTATIC || use.getOpcode() == Opcodes.PUTFIELD)) {
          if (!(use.getPrevious() instanceof MethodInsnNode made
              && made.name.equals("<init>")
              && made.desc.equals("()V"))) {
            return false;
          }
          isAssigned = true;
        }
      }
    }
    return isAssigned;
  }

  static boolean isGenerator(Class<?> type) {
    return Hierarchy.of(type).stream()
        .anyMatch(
            supertype -> supertype.getSimpleName().matches("RandomGenerator|RandomDataGenerator"));
  }
}
