package dev.memostore.internal.code;

import dev.memostore.internal.agent.AgentLink;
import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.StableNames;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.reflect.PlainLambdas;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleInfo;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.SerializedLambda;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InsnList;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Learns which code a serializable lambda is, and what it captured. */
public final class Lambdas {
  /** Empty where the lambda's package is not open to this library, as in the JDK. */
  private static final ClassValue<Optional<MethodHandle>> WRITE_REPLACE =
      new ClassValue<>() {
        @Override
        protected Optional<MethodHandle> computeValue(Class<?> type) {
          try {
            Method method = type.getDeclaredMethod("writeReplace");
            if (!method.trySetAccessible()) {
              return Optional.empty();
            }
            MethodType erased = MethodType.methodType(Object.class, Object.class);
            return Optional.of(MethodHandles.lookup().unreflect(method).asType(erased));
          } catch (ReflectiveOperationException e) {
            return Optional.empty();
          }
        }
      };

  private static final ClassValue<Boolean> IS_LAMBDA =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return LoadedClasses.isLambda(type);
        }
      };

  private Lambdas() {}

  /**
   * Null if the object is no lambda or method reference, or is a plain one and there is no agent.
   */
  public static @Nullable SerializedLambda describe(Object lambda) {
    if (!isLambda(lambda.getClass())) {
      return null;
    } else if (!(lambda instanceof Serializable)) {
      return PlainLambdas.describe(lambda);
    }
    MethodHandle writeReplace = WRITE_REPLACE.get(lambda.getClass()).orElse(null);
    try {
      Object form =
          writeReplace != null ? (Object) writeReplace.invokeExact(lambda) : Probe.formOf(lambda);
      return form instanceof SerializedLambda described ? described : null;
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable e) {
      throw new IllegalStateException("Cannot describe " + lambda.getClass().getName(), e);
    }
  }

  public static boolean isLambda(Class<?> type) {
    return IS_LAMBDA.get(type);
  }

  /** Whether a class's static initializer makes it, so that its code counts with that. */
  public static boolean isFromStaticInitializer(Object plainLambda) {
    AgentLink.LambdaOrigin origin =
        Objects.requireNonNull(AgentLink.originOf(plainLambda.getClass()));
    ClassFile.Method initializer;
    synchronized (ClassFile.LOCK) {
      try {
        initializer = ClassFile.of(origin.host()).methods.get("<clinit>()V");
      } catch (UntrackableException unknown) {
        return false;
      }
    }
    for (AbstractInsnNode insn :
        initializer == null ? new InsnList() : initializer.node.instructions) {
      if (insn instanceof InvokeDynamicInsnNode call
          && call.bsmArgs.length > 1
          && call.bsmArgs[1] instanceof Handle body
          && body.getName().equals(origin.body().getName())) {
        return true;
      }
    }
    return false;
  }

  /**
   * The class that made a plain lambda in a static field, if other code than this, a constructor or
   * the static initializer puts such lambdas there, or if none of those makes any. Null otherwise,
   * and if that cannot be told.
   */
  public static @Nullable Class<?> makerOutside(
      ReachableCode code, Object plainLambda, Field holder) {
    Class<?> type = plainLambda.getClass();
    int end = type.getName().indexOf("$$Lambda");
    if (end < 0 || type.getInterfaces().length == 0) {
      return null;
    }
    String made = ")" + Type.getDescriptor(type.getInterfaces()[0]);
    Set<String> counted = code.parts().keySet();
    try {
      Class<?> host = Class.forName(type.getName().substring(0, end), false, type.getClassLoader());
      synchronized (ClassFile.LOCK) {
        ClassFile file = ClassFile.of(host);
        boolean mayCount = false;
        for (ClassFile.Method method : file.methods.values()) {
          String source = StableNames.sourceMethod(method.node.name);
          String name = StableNames.readable(file.node.name) + "." + source + "(";
          boolean counts =
              Set.of("<clinit>", "static", "new").contains(source)
                  || counted.stream().anyMatch(part -> part.startsWith(name));
          if (!counts && addsTo(holder, method, made)) {
            return host;
          }
          mayCount |= counts && makes(method, made);
        }
        return mayCount ? null : host;
      }
    } catch (ClassNotFoundException | UntrackableException unknown) {
      return null;
    }
  }

  /** As in {@code RULES.put("vat", x -> x / 5)}. */
  private static boolean addsTo(Field holder, ClassFile.Method method, String endOfDescriptor) {
    boolean hasHolder = false;
    for (AbstractInsnNode insn : method.node.instructions) {
      if (insn instanceof FieldInsnNode use) {
        hasHolder |= use.name.equals(holder.getName());
      } else if (insn instanceof MethodInsnNode call
          && call.name.matches("(put|add|set|register).*")) {
        if (hasHolder
            && call.getPrevious() instanceof InvokeDynamicInsnNode lambda
            && lambda.desc.endsWith(endOfDescriptor)) {
          return true;
        }
        hasHolder = false;
      }
    }
    return false;
  }

  private static boolean makes(ClassFile.Method method, String endOfDescriptor) {
    for (AbstractInsnNode insn : method.node.instructions) {
      if (insn instanceof InvokeDynamicInsnNode call && call.desc.endsWith(endOfDescriptor)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the compiler made up the name of its body, with a number that shifts. */
  public static boolean hasGeneratedName(SerializedLambda lambda) {
    return StableNames.isLambdaBody(lambda.getImplMethodName());
  }

  /** "Billing.invoice": the simple class name, and the enclosing or referenced method. */
  public static String label(SerializedLambda lambda) {
    return StableNames.simple(lambda.getImplClass())
        + "."
        + StableNames.sourceMethod(lambda.getImplMethodName());
  }

  /** Whether captured argument 0 is the lambda's {@code this}, or the bound receiver. */
  public static boolean capturesThis(SerializedLambda lambda) {
    int kind = lambda.getImplMethodKind();
    return lambda.getCapturedArgCount() > 0
        && kind != MethodHandleInfo.REF_invokeStatic
        && kind != MethodHandleInfo.REF_newInvokeSpecial;
  }

  /** Serialization may call {@code writeReplace} in any module. This stops it right after. */
  private static final class Probe extends ObjectOutputStream {
    private @Nullable Object form;

    private Probe() throws IOException {
      super(OutputStream.nullOutputStream());
      enableReplaceObject(true);
    }

    static @Nullable Object formOf(Object lambda) throws IOException {
      try (Probe probe = new Probe()) {
        probe.writeObject(lambda);
        return probe.form;
      }
    }

    @Override
    protected @Nullable Object replaceObject(Object replaced) {
      form = replaced;
      return null;
    }
  }
}
