package dev.memostore.internal.code;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.UntrackableException;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.Type;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodNode;

/** Finds the code that fills a lazy value. */
public final class Recipes {
  /** By the name of the lazy field; under the empty name, the methods of a function's class. */
  private static final ClassValue<Map<String, List<EntryPoint>>> OF_CLASS =
      new ClassValue<>() {
        @Override
        protected Map<String, List<EntryPoint>> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  private Recipes() {}

  /**
   * The code of a function that fills a cell; empty if it is unknown.
   *
   * @param property the field that holds the cell, if any
   */
  public static List<EntryPoint> ofFunction(Class<?> function, @Nullable Field property) {
    if (!function.isHidden()) {
      return OF_CLASS
          .get(function)
          .computeIfAbsent("", none -> methodsOf(function, method -> true));
    }
    List<Field> captures = LambdaSites.capturesOf(function);
    boolean hasThis =
        property != null
            && !captures.isEmpty()
            && captures.get(0).getType() == property.getDeclaringClass();
    LambdaSites.Site site = LambdaSites.of(function, property, hasThis);
    return site == null ? List.of() : List.of(site.code());
  }

  /** The methods that keep a lazy value in a field of their class; empty if they are unknown. */
  public static List<EntryPoint> ofField(Field field) {
    Class<?> type = field.getDeclaringClass();
    return OF_CLASS
        .get(type)
        .computeIfAbsent(field.getName(), name -> methodsOf(type, method -> uses(method, name)));
  }

  private static boolean uses(MethodNode method, String field) {
    for (AbstractInsnNode insn : method.instructions) {
      if (insn instanceof FieldInsnNode use && use.name.equals(field)) {
        return true;
      }
    }
    return false;
  }

  private static List<EntryPoint> methodsOf(Class<?> type, Predicate<MethodNode> isWanted) {
    List<EntryPoint> methods = new ArrayList<>();
    synchronized (ClassFile.LOCK) {
      try {
        for (MethodNode method : ClassFile.of(type).node.methods) {
          if (!method.name.startsWith("<") && isWanted.test(method)) {
            boolean isStatic = (method.access & Opcodes.ACC_STATIC) != 0;
            Handle body =
                new Handle(
                    isStatic ? Opcodes.H_INVOKESTATIC : Opcodes.H_INVOKEVIRTUAL,
                    Type.getInternalName(type),
                    method.name,
                    method.desc,
                    false);
            methods.add(Code.ofRecipe(type, body, !isStatic));
          }
        }
      } catch (UntrackableException unreadable) {
        return List.of();
      }
    }
    return List.copyOf(methods);
  }
}
