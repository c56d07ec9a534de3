package dev.memostore.internal.code.unit;

import dev.memostore.internal.code.classfile.UntrackableException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.analysis.SourceValue;

/** Tells {@code readValue(json, Order.class)} from {@code getLogger(Job.class)}. */
public final class ClassConstants {
  private static final Set<String> PLAIN_QUESTIONS =
      Set.of(
          "cast",
          "desiredAssertionStatus",
          "getCanonicalName",
          "getClassLoader",
          "getEnumConstants",
          "getModule",
          "getName",
          "getPackage",
          "getPackageName",
          "getProtectionDomain",
          "getSimpleName",
          "getTypeName",
          "isAssignableFrom",
          "isInstance");

  private static final Set<String> LISTING =
      Set.of(
          "getDeclaredFields",
          "getDeclaredMethods",
          "getFields",
          "getMethods",
          "getRecordComponents");

  private ClassConstants() {}

  /** Whether a call is reflection that may get at the members of any object. */
  public static boolean findsMembers(MethodInsnNode call) {
    return switch (call.owner) {
      case "java/lang/Class" -> LISTING.contains(call.name);
      case "java/lang/reflect/Method" -> call.name.equals("invoke");
      case "java/io/ObjectOutputStream" -> call.name.equals("writeObject");
      default -> false;
    };
  }

  /** The instructions whose value goes somewhere that could look at a class's members. */
  static Set<AbstractInsnNode> handedOn(MethodNode method) throws UntrackableException {
    Set<AbstractInsnNode> producers = new HashSet<>();
    for (Map.Entry<AbstractInsnNode, List<? extends SourceValue>> use :
        OperandFlow.operandsIn(method).entrySet()) {
      if (!ignoresMembers(use.getKey())) {
        for (SourceValue operand : use.getValue()) {
          producers.addAll(operand.insns);
        }
      }
    }
    return producers;
  }

  private static boolean ignoresMembers(AbstractInsnNode use) {
    if (use instanceof MethodInsnNode call) {
      return (call.owner.equals("java/lang/Class") && PLAIN_QUESTIONS.contains(call.name))
          || call.owner.equals("java/lang/Enum")
          || call.owner.startsWith("java/util/Enum")
          || call.name.equals("getResource")
          || call.name.equals("getResourceAsStream")
          || call.name.equals("getLogger")
          || call.name.equals("getLog")
          || (call.name.equals("wrap") && call.owner.endsWith("/MemoStore"));
    }
    int opcode = use.getOpcode();
    return opcode == Opcodes.MONITORENTER
        || opcode == Opcodes.MONITOREXIT
        || opcode == Opcodes.IF_ACMPEQ
        || opcode == Opcodes.IF_ACMPNE;
  }
}
