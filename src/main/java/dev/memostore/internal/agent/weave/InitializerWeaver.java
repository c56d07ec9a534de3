package dev.memostore.internal.agent.weave;

import dev.memostore.internal.agent.Hook;
import dev.memostore.internal.agent.watch.Initializations;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Makes an initializer claim what it has read. It takes a mark of the event log at its entry, and
 * at its exit hands that in if it has filled a field on the way. It needs expanded frames.
 */
final class InitializerWeaver extends MethodVisitor {
  private final InitializerScan scan;
  private final String place;

  // The added variables. A compiler may reuse the slot of "this", so that is copied.
  private final int entryMark;
  private final int claimFrom;
  private final int object;
  private final int callMark;

  private int count;
  private int jumps;
  private @Nullable Label endOfBlock;
  private boolean isAtEndOfBlock;

  InitializerWeaver(MethodVisitor out, WovenMethod method, InitializerScan scan) {
    super(Opcodes.ASM9, out);
    this.scan = scan;
    place = method.owner() + "." + method.name() + method.descriptor();
    Initializations.register(place, scan.staticFields);
    entryMark = scan.maxLocals;
    claimFrom = entryMark + 2;
    object = entryMark + 4;
    callMark = entryMark + 5;
  }

  @Override
  public void visitCode() {
    super.visitCode();
    if (scan.isForClass()) {
      mv.visitInsn(Opcodes.ACONST_NULL);
    } else {
      mv.visitVarInsn(Opcodes.ALOAD, 0);
      mv.visitInsn(Opcodes.DUP);
      mv.visitIntInsn(Opcodes.SIPUSH, Initializations.indexOf(place));
      HookCall.callBridge(mv, Hook.USE_OBJECT.number(), "useObject", "(Ljava/lang/Object;II)V");
    }
    mv.visitVarInsn(Opcodes.ASTORE, object);
    takeMark(entryMark);
    if (scan.isStaticInitializer()) {
      mv.visitVarInsn(Opcodes.LLOAD, entryMark);
    } else {
      mv.visitLdcInsn(Long.MAX_VALUE);
    }
    mv.visitVarInsn(Opcodes.LSTORE, claimFrom);
  }

  @Override
  public void visitFieldInsn(int opcode, String owner, String name, String descriptor) {
    InitializerScan.Site site = scan.sites.get(++count);
    if (site == InitializerScan.Site.FILLS_IF_UNSET) {
      mv.visitFieldInsn(Opcodes.GETSTATIC, owner, name, descriptor);
      mv.visitVarInsn(Opcodes.LLOAD, entryMark);
      mv.visitVarInsn(Opcodes.LLOAD, claimFrom);
      mv.visitMethodInsn(
          Opcodes.INVOKESTATIC,
          BridgeInstaller.NAME,
          "markIfUnset",
          descriptor.equals("Z") ? "(ZJJ)J" : "(Ljava/lang/Object;JJ)J",
          false);
      mv.visitVarInsn(Opcodes.LSTORE, claimFrom);
    } else if (site != null) {
      noteFilled();
    }
    super.visitFieldInsn(opcode, owner, name, descriptor);
  }

  @Override
  public void visitMethodInsn(
      int opcode, String owner, String name, String descriptor, boolean isInterface) {
    // Not at the label itself, by which a frame may refer to the instruction that follows it.
    if (isAtEndOfBlock) {
      isAtEndOfBlock = false;
      claim(claimFrom);
      mv.visitLdcInsn(Long.MAX_VALUE);
      mv.visitVarInsn(Opcodes.LSTORE, claimFrom);
    }
    InitializerScan.Site site = scan.sites.get(++count);
    if (site == InitializerScan.Site.LOADS) {
      takeMark(callMark);
    } else if (site != null) {
      noteFilled();
    }
    super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    if (site == InitializerScan.Site.LOADS) {
      claim(callMark);
    }
  }

  @Override
  public void visitJumpInsn(int opcode, Label target) {
    if (scan.guards.contains(++jumps)) {
      takeMark(entryMark);
      endOfBlock = target;
    }
    super.visitJumpInsn(opcode, target);
  }

  @Override
  public void visitLabel(Label label) {
    isAtEndOfBlock |= label == endOfBlock;
    super.visitLabel(label);
  }

  @Override
  public void visitInsn(int opcode) {
    if (WovenMethod.isReturn(opcode)) {
      claim(claimFrom);
    }
    super.visitInsn(opcode);
  }

  private void takeMark(int variable) {
    mv.visitMethodInsn(Opcodes.INVOKESTATIC, BridgeInstaller.NAME, "mark", "()J", false);
    mv.visitVarInsn(Opcodes.LSTORE, variable);
  }

  private void noteFilled() {
    mv.visitVarInsn(Opcodes.LLOAD, entryMark);
    mv.visitVarInsn(Opcodes.LSTORE, claimFrom);
  }

  private void claim(int mark) {
    mv.visitVarInsn(Opcodes.LLOAD, mark);
    mv.visitVarInsn(Opcodes.ALOAD, object);
    mv.visitLdcInsn(place);
    HookCall.callBridge(
        mv, Hook.INITIALIZED.number(), "initialized", "(JLjava/lang/Object;Ljava/lang/String;I)V");
  }

  @Override
  public void visitFrame(
      int type, int localCount, Object[] locals, int stackCount, Object[] stack) {
    List<Object> all = new ArrayList<>();
    int slots = 0;
    for (int i = 0; i < localCount; i++) {
      all.add(locals[i]);
      slots += Opcodes.LONG.equals(locals[i]) || Opcodes.DOUBLE.equals(locals[i]) ? 2 : 1;
    }
    all.addAll(Collections.nCopies(entryMark - slots, Opcodes.TOP));
    all.addAll(List.of(Opcodes.LONG, Opcodes.LONG, "java/lang/Object"));
    super.visitFrame(type, all.size(), all.toArray(), stackCount, stack);
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    super.visitMaxs(maxStack + WovenMethod.EXTRA_STACK, callMark + 2);
  }
}
