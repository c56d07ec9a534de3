package dev.memostore.internal.code;

import dev.memostore.internal.agent.Unobserved;
import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.CodeHasher;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.unit.CodeUnit;
import dev.memostore.internal.code.unit.InstructionList;
import dev.memostore.internal.code.unit.MethodHasher;
import dev.memostore.internal.library.Libraries;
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
  public final Class<?> home;

  final MethodInsnNode call;

  /** Classes that have an instance whenever the function runs. */
  final List<Class<?>> instances;

  /** Whether the call's receiver is the function's {@code this}. */
  final boolean hasThis;

  /** Whether it is a lambda of one of the interfaces that a store memoizes. */
  boolean isBody;

  /** Whether it fills a lazy value, so that nothing else can call it. */
  boolean isRecipe;

  /** Null until it is asked for. */
  volatile @Nullable Boolean skipsBoilerplate;

  /** What else tells two functions with the same call apart. */
  final String detail;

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

  /**
   * Whether it is written in Scala 3. Its fingerprint then leaves out the compiler's boilerplate,
   * and follows no library that is packed into its jar.
   */
  public boolean skipsBoilerplate() {
    Boolean known = skipsBoilerplate;
    if (known == null) {
      known = LoadedClasses.counts(home) && hasBoilerplate(home);
      skipsBoilerplate = known;
    }
    return known;
  }

  @Unobserved
  private static boolean hasBoilerplate(Class<?> type) {
    synchronized (ClassFile.LOCK) {
      try {
        // javac writes no attributes of its own, so Java is told without loading anything.
        return !type.isHidden()
            && ClassFile.of(type).node.attrs != null
            && Libraries.anyLanguage(language -> language.hasBoilerplate(type));
      } catch (UntrackableException unreadable) {
        return false;
      }
    }
  }

  /** The type of {@code this}, as far as the call tells. */
  @Nullable Class<?> self() {
    return hasThis ? LoadedClasses.load(call.owner, home.getClassLoader()) : null;
  }

  String name() {
    return StableNames.isLambdaBody(call.name)
        ? "lambda in " + StableNames.simple(call.owner) + "." + StableNames.sourceMethod(call.name)
        : "call of " + StableNames.readable(call.owner, call.name, call.desc);
  }

  /** The function as a static method that passes its parameters on and returns the result. */
  CodeUnit body() throws UntrackableException {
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
    InstructionList listing = new InstructionList(method);
    CodeUnit body = MethodHasher.of(home, listing, 0, listing.code.size());
    body.hash = new CodeHasher().bytes(body.hash).name(StableNames.unnumbered(detail)).finish();
    return body;
  }
}
