package dev.memostore.internal.code.classfile;

import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.ClassNode;
import org.objectweb.asm.tree.FieldNode;
import org.objectweb.asm.tree.InnerClassNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The bytecode of a loaded class, without debug information. Loading comes first so that a later
 * rebuild cannot slip other code under a fingerprint that is already taken.
 */
public final class ClassFile {
  private static final SoftCache<ClassFile> PARSED = new SoftCache<>();

  /**
   * Held by whoever reads class files or analyses them: neither ASM's trees nor the caches are
   * thread-safe.
   */
  public static final Object LOCK = new Object();

  public final Class<?> type;
  public final ClassNode node = new ClassNode();

  /** Why this may not be the code that runs. It is still the best guess at what that code reads. */
  public final @Nullable UntrackableException untrackable;

  /** By name and descriptor. */
  public final Map<String, Method> methods = new LinkedHashMap<>();

  /** A method of the enclosing class file. */
  public final class Method {
    public final MethodNode node;

    Method(MethodNode node) {
      this.node = node;
    }

    public ClassFile file() {
      return ClassFile.this;
    }

    public boolean is(int anyOfTheseFlags) {
      return (node.access & anyOfTheseFlags) != 0;
    }

    /** Whether it is a lambda body or an access bridge, which is hashed where it is used. */
    public boolean isUnnamed() {
      return StableNames.isLambdaBody(node.name)
          ? is(Opcodes.ACC_SYNTHETIC | Opcodes.ACC_PRIVATE)
          : is(Opcodes.ACC_SYNTHETIC) && node.name.startsWith("access$");
    }

    public boolean isOverridable() {
      return !is(Opcodes.ACC_STATIC | Opcodes.ACC_PRIVATE) && !node.name.startsWith("<");
    }
  }

  private ClassFile(Class<?> type, byte[] bytes) {
    this.type = type;
    untrackable = doubtAbout(type);
    new ClassReader(bytes).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    for (MethodNode method : node.methods) {
      methods.put(method.name + method.desc, new Method(method));
    }
  }

  public static ClassFile of(Class<?> type) throws UntrackableException {
    ClassFile file = PARSED.find(type);
    if (file != null) {
      return file;
    }
    try {
      byte[] bytes = ClassOrigin.of(type).bytecode(type);
      if (bytes == null) {
        throw UntrackableException.unreadable(
            type.getName(), "it was generated at run time, or its class file is gone");
      }
      return PARSED.keep(type, new ClassFile(type, bytes));
    } catch (IOException e) {
      throw UntrackableException.unreadable(type.getName(), e.toString());
    } catch (RuntimeException e) {
      throw UntrackableException.unreadable(
          type.getName(), "its class file is damaged or newer than ASM knows (" + e + ")");
    }
  }

  public static boolean isFromJshell(Class<?> type) {
    return type.getName().startsWith("REPL.$JShell$");
  }

  private static @Nullable UntrackableException doubtAbout(Class<?> type) {
    if (isFromJshell(type)) {
      return UntrackableException.unreadable(
          "this snippet", "JShell redefines its classes in place");
    }
    try {
      ClassOrigin.of(type).requireUnchanged(type);
      return null;
    } catch (IOException e) {
      return UntrackableException.unreadable(type.getName(), e.toString());
    } catch (UntrackableException e) {
      return e;
    }
  }

  public @Nullable FieldNode field(String name, String descriptor) {
    for (FieldNode field : node.fields) {
      if (field.name.equals(name) && field.desc.equals(descriptor)) {
        return field;
      }
    }
    return null;
  }

  /** Whether it has an enclosing instance or captured variables. */
  public boolean captures() {
    for (FieldNode field : node.fields) {
      if ((field.access & (Opcodes.ACC_SYNTHETIC | Opcodes.ACC_STATIC)) == Opcodes.ACC_SYNTHETIC) {
        return true;
      }
    }
    return false;
  }

  /** Whether the compiler numbered it: it is local or anonymous, or nested in such a class. */
  public boolean isLocal() {
    if (!StableNames.isNumbered(node.name)) {
      return false;
    }
    for (InnerClassNode inner : node.innerClasses) {
      if (inner.outerName == null && (node.name + "$").startsWith(inner.name + "$")) {
        return true;
      }
    }
    return false;
  }
}
