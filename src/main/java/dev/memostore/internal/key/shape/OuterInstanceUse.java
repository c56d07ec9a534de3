package dev.memostore.internal.key.shape;

import dev.memostore.internal.reflect.ClassBytes;
import java.io.IOException;
import java.lang.reflect.Field;
import java.util.List;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/**
 * Tells whether an inner class uses its enclosing instance. Before version 18, javac stores it
 * regardless, which would drag a whole service or test into the key of an anonymous class.
 */
final class OuterInstanceUse extends ClassVisitor {
  private final Field outer;
  private boolean read;

  private OuterInstanceUse(Field outer) {
    super(Opcodes.ASM9);
    this.outer = outer;
  }

  /** Whether any code reads this {@code this$0} field. True if that cannot be known. */
  static boolean isRead(Field outer) {
    Class<?> inner = outer.getDeclaringClass();
    try {
      List<Class<?>> nest = List.of(inner.getNestHost().getNestMembers());
      if (nest.size() == 1) {
        return true; // Compiled for Java 10 or earlier: the classes inside it are unknown.
      }
      OuterInstanceUse use = new OuterInstanceUse(outer);
      for (Class<?> member : nest) {
        if (member == inner || member.getName().startsWith(inner.getName() + "$")) {
          use.scan(member);
        }
      }
      return use.read;
    } catch (IOException | RuntimeException | LinkageError e) {
      return true;
    }
  }

  private void scan(Class<?> type) throws IOException {
    byte[] bytes = ClassBytes.of(type);
    if (bytes == null) {
      read = true;
    } else {
      new ClassReader(bytes).accept(this, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
    }
  }

  @Override
  public MethodVisitor visitMethod(
      int access, String method, String descriptor, String signature, String[] exceptions) {
    return new MethodVisitor(Opcodes.ASM9) {
      @Override
      public void visitFieldInsn(int opcode, String owner, String name, String type) {
        read |= opcode == Opcodes.GETFIELD && name.equals(outer.getName());
      }
    };
  }
}
