package dev.memostore.internal.agent.weave;

import dev.memostore.internal.agent.Hook;
import java.util.Set;
import org.objectweb.asm.Label;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Weaves one {@link HookSite} into a method. It adds no local variable, so the frames stay valid.
 */
final class HookWeaver extends MethodVisitor {
  private static final String OBJECT = "Ljava/lang/Object;";

  private final WovenMethod method;
  private final HookSite site;
  private final HookSite.Placement placement;
  private final Set<String> woven;
  private final Label start = new Label();

  /**
   * A constructor's entry is after its call of {@code super}, before which no handler may start.
   */
  private boolean isEntered;

  /**
   * Weaves what it visits.
   *
   * @param woven receives the site's method once the hook is in place
   */
  HookWeaver(MethodVisitor out, WovenMethod method, HookSite site, Set<String> woven) {
    super(Opcodes.ASM9, out);
    this.method = method;
    this.site = site;
    this.placement = site.placement();
    this.woven = woven;
  }

  @Override
  public void visitCode() {
    super.visitCode();
    if (!method.name().equals("<init>")) {
      enter();
    }
  }

  @Override
  public void visitMethodInsn(
      int opcode, String owner, String name, String descriptor, boolean isInterface) {
    boolean runsTask =
        placement == HookSite.Placement.AROUND_RUN
            && name.equals("run")
            && descriptor.equals("()V");
    if (runsTask) {
      site.call().emit(mv, method);
    }
    super.visitMethodInsn(opcode, owner, name, descriptor, isInterface);
    if (runsTask) {
      HookCall.of(Hook.NEXT_TASK, new Object[] {null}).emit(mv, method);
      woven.add(site.method());
    } else if (!isEntered && name.equals("<init>")) {
      enter();
    }
  }

  private void enter() {
    isEntered = true;
    if (placement == HookSite.Placement.ENTRY || placement == HookSite.Placement.MUTED) {
      site.call().emit(mv, method);
    } else if (placement == HookSite.Placement.IN_CONTEXT) {
      callIfCarrying(Hook.ENTER_TASK);
    } else if (placement == HookSite.Placement.CAPTURE) {
      mv.visitVarInsn(Opcodes.ALOAD, 0);
      site.call().emitForAnswer(mv, method);
      mv.visitFieldInsn(Opcodes.PUTFIELD, method.owner(), HookSite.CONTEXT_FIELD, OBJECT);
    }
    mv.visitLabel(start);
    if (placement != HookSite.Placement.AROUND_RUN) {
      woven.add(site.method());
    }
  }

  @Override
  public void visitInsn(int opcode) {
    if (WovenMethod.isReturn(opcode)) {
      if (placement == HookSite.Placement.EXIT) {
        site.call().emit(mv, method);
      }
      leave();
    }
    super.visitInsn(opcode);
  }

  private void leave() {
    if (placement == HookSite.Placement.MUTED) {
      HookCall.of(Hook.UNMUTE).emit(mv, method);
    } else if (placement == HookSite.Placement.IN_CONTEXT) {
      callIfCarrying(Hook.LEAVE_TASK);
    }
  }

  private void callIfCarrying(Hook hook) {
    mv.visitVarInsn(Opcodes.ALOAD, 0);
    mv.visitFieldInsn(Opcodes.GETFIELD, JdkHooks.FORK_JOIN_TASK, HookSite.CONTEXT_FIELD, OBJECT);
    HookCall.callBridge(mv, hook.number(), "callIfCarrying", "(Ljava/lang/Object;I)V");
  }

  @Override
  public void visitMaxs(int maxStack, int maxLocals) {
    if (placement == HookSite.Placement.MUTED || placement == HookSite.Placement.IN_CONTEXT) {
      // Added last, so that the method's own handlers come first.
      Label handler = new Label();
      mv.visitTryCatchBlock(start, handler, handler, null);
      mv.visitLabel(handler);
      if (method.hasFrames()) {
        Object[] locals =
            placement == HookSite.Placement.IN_CONTEXT
                ? new Object[] {method.owner()}
                : new Object[0];
        mv.visitFrame(
            Opcodes.F_FULL, locals.length, locals, 1, new Object[] {"java/lang/Throwable"});
      }
      leave();
      mv.visitInsn(Opcodes.ATHROW);
    }
    super.visitMaxs(maxStack + WovenMethod.EXTRA_STACK, maxLocals);
  }
}
