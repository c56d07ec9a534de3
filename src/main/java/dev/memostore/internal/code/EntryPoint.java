package dev.memostore.internal.code;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.InsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;
import org.objectweb.asm.tree.TypeInsnNode;
import org.objectweb.asm.tree.VarInsnNode;

/** The one call that a function makes when it is applied. Compared by identity. */
public class EntryPoint {
  /** The class that the function was written in, or is called on. Its jar is followed. */
  final Class<?> home;

  final MethodInsnNode call;

  /** Classes that have an instance whenever the function runs. */
  final List<Class<?>> instances;

  /** Whether the call's receiver is the function's {@code this}. */
  final boolean hasThis;

  /** What else tells two functions with the same call apart. */
  private final String detail;

  EntryPoint(
      Class<?> home,
      MethodInsnNode call,
      List<Class<?>> instances,
      boolean hasThis,
      String detail) {
    this.home = home;
    this.call = call;
    this.instances = instances;
    this.hasThis = hasThis;
    this.detail = detail;
  }

  /** The type of {@code this}, as far as the call tells. */
  @Nullable Class<?> self() {
    return hasThis ? Classes.load(call.owner, home.getClassLoader()) : null;
  }

  String name() {
    return Names.isLambdaBody(call.name)
        ? "lambda in " + Names.simple(call.owner) + "." + Names.sourceMethod(call.name)
        : "call of " + Names.readable(call.owner, call.name, call.desc);
  }

  /** The function as a static method that passes its parameters on and returns the result. */
  Body body() throws Untrackable {
    boolean constructs = call.name.equals("<init>");
    boolean hasReceiver = call.getOpcode() != Opcodes.INVOKESTATIC && !constructs;
    Type result = constructs ? Type.getObjectType(call.owner) : Type.getReturnType(call.desc);
    String parameters = call.desc.substring(1, call.desc.indexOf(')') + 1);
    String descriptor =
        (hasReceiver ? "(Ljava/lang/Object;" : "(") + parameters + result.getDescriptor();
    MethodNode method = new MethodNode(Opcodes.ACC_STATIC, "", descriptor, null, null);
    if (constructs) {
      method.instructions.add(new TypeInsnNode(Opcodes.NEW, call.owner));
      method.instructions.add(new InsnNode(Opcodes.DUP));
    }
    for (Type parameter : Type.getArgumentTypes(descriptor)) {
      method.instructions.add(
          new VarInsnNode(parameter.getOpcode(Opcodes.ILOAD), method.maxLocals));
      method.maxLocals += parameter.getSize();
    }
    method.maxStack = method.maxLocals + 2;
    method.instructions.add(new MethodInsnNode(call.getOpcode(), call.owner, call.name, call.desc));
    method.instructions.add(new InsnNode(result.getOpcode(Opcodes.IRETURN)));
    Listing listing = new Listing(method);
    Body body = Bodies.of(home, listing, 0, listing.code.size());
    body.hash = new Hasher().bytes(body.hash).name(Names.unnumbered(detail)).finish();
    return body;
  }
}
