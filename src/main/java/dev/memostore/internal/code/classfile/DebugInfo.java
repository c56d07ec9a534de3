package dev.memostore.internal.code.classfile;

import dev.memostore.internal.reflect.ClassBytes;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.LineNumberNode;
import org.objectweb.asm.tree.LocalVariableNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** What class files keep for debuggers, read only when a message or a doubt needs it. */
public final class DebugInfo {
  private DebugInfo() {}

  /** As in a stack trace: "Rates.fetch(Rates.java:23)". */
  public static String placeOf(Class<?> owner, MethodNode code, AbstractInsnNode at) {
    String method =
        StableNames.simple(Type.getInternalName(owner)) + "." + StableNames.sourceMethod(code.name);
    ClassNode type = read(owner);
    MethodNode withLines = find(type, code.name, code.desc);
    int before = 0;
    for (AbstractInsnNode insn = at.getPrevious(); insn != null; insn = insn.getPrevious()) {
      before += insn.getOpcode() >= 0 ? 1 : 0;
    }
    int line = 0;
    for (AbstractInsnNode insn = withLines == null ? null : withLines.instructions.getFirst();
        insn != null && before >= 0;
        insn = insn.getNext()) {
      line = insn instanceof LineNumberNode number ? number.line : line;
      before -= insn.getOpcode() >= 0 ? 1 : 0;
    }
    return line == 0 || type.sourceFile == null
        ? method
        : method + "(" + type.sourceFile + ":" + line + ")";
  }

  /** Whether the library that declares this string parameter calls it a file. */
  public static boolean namesAFile(Class<?> owner, MethodInsnNode call, int operand) {
    for (Class<?> supertype : Hierarchy.of(owner)) {
      ClassNode type = read(supertype);
      MethodNode method = find(type, call.name, call.desc);
      if (method != null) {
        String name = parameterName(method, operand);
        // "path" also stands for a place in a JSON or XML document.
        boolean takesFilesToo =
            type.methods.stream()
                .anyMatch(
                    other ->
                        other.name.equals(call.name)
                            && other.desc.matches("\\(L(java/io/File|java/nio/file/Path);.*"));
        return name.matches("(?i).*file(name|path)?|.*dir(ectory)?|folder|pathname")
            || (name.equals("path") && takesFilesToo);
      }
    }
    return false;
  }

  private static String parameterName(MethodNode method, int operand) {
    int receivers = (method.access & Opcodes.ACC_STATIC) == 0 ? 1 : 0;
    int slot = receivers;
    for (int i = 0; i < operand - receivers; i++) {
      slot += Type.getArgumentTypes(method.desc)[i].getSize();
    }
    for (LocalVariableNode variable :
        Objects.requireNonNullElse(method.localVariables, List.<LocalVariableNode>of())) {
      if (variable.index == slot) {
        return variable.name;
      }
    }
    return "";
  }

  private static @Nullable MethodNode find(ClassNode type, String name, String descriptor) {
    return type.methods.stream()
        .filter(method -> method.name.equals(name) && method.desc.equals(descriptor))
        .findFirst()
        .orElse(null);
  }

  /** Empty if it cannot be read. */
  private static ClassNode read(Class<?> type) {
    ClassNode node = new ClassNode();
    try {
      byte[] bytes = Jdk.owns(type) ? null : ClassBytes.of(type);
      if (bytes != null) {
        new ClassReader(bytes).accept(node, ClassReader.SKIP_FRAMES);
      }
      return node;
    } catch (IOException | RuntimeException e) {
      return new ClassNode();
    }
  }
}
