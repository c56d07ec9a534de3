package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.IntInsnNode;

/**
 * The table by which javac switches on an enum. Its case numbers are handed out across a whole
 * source file, so an unrelated switch shifts them.
 */
final class SwitchMap {
  private SwitchMap() {}

  /** The constant behind each case number; empty if the field is no such table. */
  static Map<Integer, String> read(FieldInsnNode table, Class<?> user) throws UntrackableException {
    if (!table.name.startsWith("$SwitchMap$")) {
      return Map.of();
    }
    Class<?> holder = LoadedClasses.load(table.owner, user.getClassLoader());
    ClassFile file = holder == null ? null : ClassFile.of(holder);
    ClassFile.Method filler =
        file == null || file.untrackable != null ? null : file.methods.get("<clinit>()V");
    if (filler == null) {
      return Map.of();
    }
    Map<Integer, String> constants = new HashMap<>();
    List<AbstractInsnNode> code = new InstructionList(filler.node).code;
    for (int i = 4; i < code.size(); i++) {
      // table[Color.RED.ordinal()] = 1
      if (code.get(i).getOpcode() == Opcodes.IASTORE
          && code.get(i - 4) instanceof FieldInsnNode filled
          && filled.name.equals(table.name)
          && code.get(i - 3) instanceof FieldInsnNode constant) {
        AbstractInsnNode number = code.get(i - 1);
        constants.put(
            number instanceof IntInsnNode push
                ? push.operand
                : number.getOpcode() - Opcodes.ICONST_0,
            constant.name);
      }
    }
    return constants;
  }
}
