package dev.memostore.internal.code;

import dev.memostore.internal.code.classfile.ClassFile;
import dev.memostore.internal.code.classfile.LoadedClasses;
import dev.memostore.internal.code.classfile.UntrackableException;
import dev.memostore.internal.code.unit.MethodHasher;
import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Handle;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.InvokeDynamicInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;

/** Finds the code of a plain lambda, which its class does not tell, from the place that made it. */
public final class LambdaSites {
  /** By the field that it was for, if any, and whether it has a {@code this}. */
  private static final ClassValue<Map<List<Object>, Optional<Site>>> OF_LAMBDA =
      new ClassValue<>() {
        @Override
        protected Map<List<Object>, Optional<Site>> computeValue(Class<?> type) {
          return new ConcurrentHashMap<>();
        }
      };

  /**
   * The place that made a lambda.
   *
   * @param isOfField whether it is the field's one initializer, so that the field tells the code
   */
  public record Site(Code code, boolean isOfField) {}

  private LambdaSites() {}

  /**
   * Null unless only one place can have made it.
   *
   * @param field a final field that holds what a factory has made of the lambda
   * @param hasThis whether the first value that it captures is an object of which only the fields
   *     that are read count
   */
  public static @Nullable Site of(Class<?> lambda, @Nullable Field field, boolean hasThis) {
    return OF_LAMBDA
        .get(lambda)
        .computeIfAbsent(
            Arrays.asList(field, hasThis), id -> Optional.ofNullable(find(lambda, field, hasThis)))
        .orElse(null);
  }

  /** In the order of its parameters. */
  public static List<Field> capturesOf(Class<?> lambda) {
    return Arrays.stream(lambda.getDeclaredFields())
        .filter(field -> !Modifier.isStatic(field.getModifiers()))
        .sorted(
            Comparator.comparingInt(
                field -> Integer.parseInt(field.getName().replaceAll("\\D", ""))))
        .toList();
  }

  private static @Nullable Site find(Class<?> lambda, @Nullable Field field, boolean hasThis) {

    String descriptor =
        MethodType.methodType(
                lambda.getInterfaces()[0],
                capturesOf(lambda).stream().<Class<?>>map(Field::getType).toList())
            .toMethodDescriptorString();

    Class<?> maker =
        LoadedClasses.load(
            lambda.getName().replaceFirst("\\$\\$Lambda.*", ""), lambda.getClassLoader());
    if (maker == null) {
      return null;
    }
    Set<Handle> all = new HashSet<>();
    Set<Handle> forField = new HashSet<>();
    synchronized (ClassFile.LOCK) {
      try {
        for (ClassFile.Method method : ClassFile.of(maker).methods.values()) {
          for (AbstractInsnNode insn : method.node.instructions) {
            if (insn instanceof InvokeDynamicInsnNode site
                && MethodHasher.makesLambda(site)
                && site.desc.equals(descriptor)) {
              all.add((Handle) site.bsmArgs[1]);
              if (field != null && field.getDeclaringClass() == maker && isStoredIn(field, site)) {
                forField.add((Handle) site.bsmArgs[1]);
              }
            }
          }
        }
      } catch (UntrackableException unreadable) {
        return null;
      }
    }
    Set<Handle> bodies = forField.isEmpty() ? all : forField;
    return bodies.size() == 1
        ? new Site(Code.ofRecipe(maker, bodies.iterator().next(), hasThis), !forField.isEmpty())
        : null;
  }

  /** As in {@code field = factory(lambda)}. With a branch in it, a label comes between. */
  private static boolean isStoredIn(Field field, InvokeDynamicInsnNode site) {
    return Modifier.isFinal(field.getModifiers())
        && site.getNext() instanceof MethodInsnNode factory
        && factory.getNext() instanceof FieldInsnNode store
        && store.name.equals(field.getName());
  }
}
