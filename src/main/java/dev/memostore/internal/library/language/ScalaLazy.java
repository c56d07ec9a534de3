package dev.memostore.internal.library.language;

import dev.memostore.internal.library.Language;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Opcodes;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.FieldInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The field of a {@code lazy val} or an inner {@code object}, or the cell of a local one. A field
 * that holds zero or null is taken for unfilled, so it counts by the code that fills it.
 *
 * <table>
 *   <caption>What the compilers write for {@code lazy val x}</caption>
 *   <tr><th><th>Field<th>Filled by<th>Flag
 *   <tr><td>Scala 2<td>x<td>x$lzycompute()<td>a bit of bitmap$0
 *   <tr><td>Scala 3<td>x$lzy1<td>x$lzyINIT1()<td>none: the field also holds the state
 *   <tr><td>Scala 3, threadUnsafe<td>x$lzy1<td>x()<td>xbitmap$1
 * </table>
 */
record ScalaLazy(Field field, @Nullable Object zero, List<Field> cleared) implements Language.Lazy {
  /** The class's name before that of a private member, and the endings in the table. */
  private static final String ADDITIONS = "^.*\\$\\$|(\\$lzy(compute|INIT)?|bitmap\\$)\\d*$";

  /** By the name of the field, in the order of their flags. */
  private static final ClassValue<Map<String, ScalaLazy>> OF_CLASS =
      new ClassValue<>() {
        @Override
        protected Map<String, ScalaLazy> computeValue(Class<?> type) {
          List<MethodNode> methods =
              hasFillers(type) ? Members.classFileOf(type).methods : List.of();
          Map<String, ScalaLazy> lazies = new LinkedHashMap<>();
          for (Field field : type.getDeclaredFields()) {
            List<MethodNode> namesakes = new ArrayList<>();
            for (MethodNode method : methods) {
              if (isNamedFor(field, method.name)) {
                namesakes.add(method);
              }
            }
            if (isLazy(field, namesakes) && field.trySetAccessible()) {
              List<Field> cleared = new ArrayList<>();
              namesakes.forEach(method -> cleared.addAll(clearedBy(method, field)));
              Object zero = Array.get(Array.newInstance(field.getType(), 1), 0);
              lazies.put(field.getName(), new ScalaLazy(field, zero, cleared));
            }
          }
          return lazies;
        }
      };

  private static boolean hasFillers(Class<?> type) {
    for (Field field : type.getDeclaredFields()) {
      if (isFlags(field) || isOfScala3(field)) {
        return true;
      }
    }
    return false;
  }

  private static boolean isLazy(Field field, List<MethodNode> namesakes) {
    for (MethodNode method : namesakes) {
      if (method.name.endsWith("$lzycompute")) {
        return true;
      }
    }
    return isOfScala3(field)
        || field.getName().endsWith("$module")
        || (isCell(field.getDeclaringClass()) && field.getName().equals("_value"));
  }

  /** The compiler's own stores come last, once it has dealt with the value. */
  private static List<Field> clearedBy(MethodNode method, Field lazy) {
    List<Field> cleared = new ArrayList<>();
    boolean hasValue = false;
    for (AbstractInsnNode insn : method.instructions) {
      if (insn instanceof FieldInsnNode use) {
        if (use.owner.equals("scala/runtime/LazyVals$NullValue$")
            || (use.name.equals(lazy.getName()) && isStore(use))) {
          hasValue = true;
        } else if (hasValue
            && isStore(use)
            && use.getPrevious().getOpcode() == Opcodes.ACONST_NULL) {
          Optional.ofNullable(Members.field(lazy.getDeclaringClass(), use.name))
              .ifPresent(cleared::add);
        }
      }
    }
    return cleared;
  }

  private static boolean isStore(FieldInsnNode use) {
    return use.getOpcode() == Opcodes.PUTFIELD || use.getOpcode() == Opcodes.PUTSTATIC;
  }

  /** Whether the two members were made for the same name in the source. */
  private static boolean isNamedFor(Field field, String member) {
    return plain(field.getName()).equals(plain(member));
  }

  private static String plain(String member) {
    return member.contains("$") ? member.replaceAll(ADDITIONS, "") : member;
  }

  private static boolean isOfScala3(Field field) {
    return field.getName().contains("$lzy") && field.getName().matches(".+\\$lzy\\d+");
  }

  private static boolean isFlags(Field field) {
    return field.getName().contains("bitmap$")
        && field.getName().matches(".*bitmap\\$(trans\\$)?\\d+");
  }

  private static boolean isCell(Class<?> type) {
    return type.getName().startsWith("scala.runtime.Lazy");
  }

  static Language.@Nullable Lazy in(Field field) {
    return Modifier.isFinal(field.getModifiers())
        ? null
        : OF_CLASS.get(field.getDeclaringClass()).get(field.getName());
  }

  static Language.@Nullable Lazy clearing(Field field) {
    for (ScalaLazy lazy : OF_CLASS.get(field.getDeclaringClass()).values()) {
      if (lazy.cleared.contains(field)) {
        return lazy;
      }
    }
    return null;
  }

  static @Nullable List<Language.Lazy> flaggedBy(Field flags) {
    Class<?> owner = flags.getDeclaringClass();
    if (!isFlags(flags) && !(isCell(owner) && flags.getName().equals("_initialized"))) {
      return null;
    }
    // The fields themselves tell which are filled, so later bitmaps add nothing.
    boolean isFirst = flags.getName().matches("bitmap\\$0|_initialized");
    return OF_CLASS.get(owner).values().stream()
        .filter(lazy -> isFirst ? lazy.hasBit() : isNamedFor(lazy.field, flags.getName()))
        .map(Language.Lazy.class::cast)
        .toList();
  }

  private boolean hasBit() {
    return !Modifier.isTransient(field.getModifiers()) && !field.getName().endsWith("$module");
  }

  /** Scala 3 makes all fields of a top-level object static but the lazy ones. */
  @Override
  public @Nullable Object holderOfStatics() {
    return Modifier.isStatic(field.getModifiers())
        ? null
        : Members.instanceOf(field.getDeclaringClass().getName(), field.getDeclaringClass());
  }

  @Override
  public @Nullable Object recipeOf(@Nullable Object holder) {
    // Read first, since they are cleared only once the value is computed.
    Map<Field, @Nullable Object> inputs = new HashMap<>();
    for (Field input : cleared) {
      inputs.put(input, Members.read(input, holder));
    }
    Object value = Members.read(field, holder);
    if (value != null && isUnderWay(value.getClass().getName())) {
      // Another thread may have cleared one just now. What it held is lost, so nothing may match.
      inputs.replaceAll((input, held) -> held != null ? held : UUID.randomUUID());
      return inputs;
    }
    return Objects.equals(value, zero) ? inputs : null;
  }

  private static boolean isUnderWay(String classOfValue) {
    return classOfValue.equals("scala.runtime.LazyVals$Evaluating$")
        || classOfValue.equals("scala.runtime.LazyVals$Waiting");
  }
}
