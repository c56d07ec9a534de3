package dev.memostore.internal.agent.weave;

import dev.memostore.internal.agent.Hook;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;

/**
 * Makes a method ask the library first. To compute, the library calls the method again and lets
 * that call go on. So the class gains no member, and its annotations, traces and serial form stay.
 */
final class MemoizeWeaver extends MethodVisitor {
  private static final String OBJECT = "java/lang/Object";

  private final WovenMethod method;

  MemoizeWeaver(MethodVisitor out, WovenMethod method) {
    super(Opcodes.ASM9, out);
    this.method = method;
  }

  @Override
  public void visitCode() {
    super.visitCode();
    newArray(4);
    element(0);
    mv.visitMethodInsn(
        Opcodes.INVOKESTATIC,
        "java/lang/invoke/MethodHandles",
        "lookup",
        "()Ljava/lang/invoke/MethodHandles$Lookup;",
        false);
    mv.visitInsn(Opcodes.AASTORE);
    element(1);
    mv.visitLdcInsn(method.name() + method.descriptor());
    mv.visitInsn(Opcodes.AASTORE);
    if (!method.is(Opcodes.ACC_STATIC)) {
      element(2);
      method.loadBoxed(0, mv);
      mv.visitInsn(Opcodes.AASTORE);
    }
    element(3);
    int count = Type.getArgumentCount(method.descriptor());
    newArray(count);
    for (int i = 0; i < count; i++) {
      element(i);
      method.loadBoxed(i + 1, mv);
      mv.visitInsn(Opcodes.AASTORE);
    }
    mv.visitInsn(Opcodes.AASTORE);

    mv.visitInsn(Opcodes.DUP);
    HookCall.callBridge(
        mv, Hook.CALL_MEMOIZED.number(), "call", "([Ljava/lang/Object;I)Ljava/lang/Object;");
    mv.visitInsn(Opcodes.DUP_X1); // answer, operands, answer
    Label goOn = new Label();
    mv.visitJumpInsn(Opcodes.IF_ACMPEQ, goOn);
    method.returnUnboxed(mv);
    mv.visitLabel(goOn);
    if (method.hasFrames()) {
      mv.visitFrame(Opcodes.F_SAME1, 0, null, 1, new Object[] {OBJECT});
    }
    mv.visitInsn(Opcodes.POP);
  }

  private void newArray(int length) {
    mv.visitIntInsn(Opcodes.SIPUSH, length);
    mv.visitTypeInsn(Opcodes.ANEWARRAY, OBJECT);
  }

  private void element(int index) {
    mv.visitInsn(Opcodes.DUP);
    mv.visitIntInsn(Opcodes.SIPUSH, index);
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    super.visitMaxs(Math.max(maxStack, WovenMethod.EXTRA_STACK), maxLocals);
  }
}
