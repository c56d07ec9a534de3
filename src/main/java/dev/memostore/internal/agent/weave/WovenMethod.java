package dev.memostore.internal.agent.weave;

import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * A method that code is added to.
 *
 * @param hasFrames false in class files from before Java 6
 */
record WovenMethod(String owner, int access, String name, String descriptor, boolean hasFrames) {
  /** Enough for what any weaver puts on top of the method's own stack. */
  static final int EXTRA_STACK = 10;

  private static final String[] BOXES = {
    "", "Boolean", "Character", "Byte", "Short", "Integer", "Float", "Long", "Double"
  };

  boolean is(int anyOfTheseFlags) {
    return (access & anyOfTheseFlags) != 0;
  }

  /** Loads a parameter, counted from 1, or for 0 {@code this}. */
  void loadBoxed(int position, MethodVisitor out) {
    if (position == 0) {
      out.visitVarInsn(Opcodes.ALOAD, 0);
      return;
    }
    Type[] parameters = Type.getArgumentTypes(descriptor);
    int slot = is(Opcodes.ACC_STATIC) ? 0 : 1;
    for (int i = 0; i < position - 1; i++) {
      slot += parameters[i].getSize();
    }
    Type type = parameters[position - 1];
    out.visitVarInsn(type.getOpcode(Opcodes.ILOAD), slot);
    box(type, out);
  }

  static void box(Type type, MethodVisitor out) {
    if (type.getSort() < Type.ARRAY) {
      String box = "java/lang/" + BOXES[type.getSort()];
      out.visitMethodInsn(
          Opcodes.INVOKESTATIC, box, "valueOf", "(" + type + ")L" + box + ";", false);
    }
  }

  /** Returns the object on the stack as this method's result. */
  void returnUnboxed(MethodVisitor out) {
    Type type = Type.getReturnType(descriptor);
    if (type.getSort() >= Type.ARRAY) {
      out.visitTypeInsn(Opcodes.CHECKCAST, type.getInternalName());
    } else if (type.getSort() != Type.VOID) {
      String box = "java/lang/" + BOXES[type.getSort()];
      out.visitTypeInsn(Opcodes.CHECKCAST, box);
      out.visitMethodInsn(
          Opcodes.INVOKEVIRTUAL, box, type.getClassName() + "Value", "()" + type, false);
    }
    out.visitInsn(type.getOpcode(Opcodes.IRETURN));
  }

  static boolean isReturn(int opcode) {
    return opcode >= Opcodes.IRETURN && opcode <= Opcodes.RETURN;
  }
}
