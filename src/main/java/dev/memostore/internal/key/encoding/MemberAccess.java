package dev.memostore.internal.key.encoding;

import dev.memostore.internal.reflect.Authorship;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Opens private members, or says which module must allow it. */
public final class MemberAccess {
  private MemberAccess() {}

  public static <T extends AccessibleObject> T open(T member, Class<?> owner) {
    if (!member.trySetAccessible()) {
      throw closed(owner);
    }
    return member;
  }

  public static boolean isOpen(Class<?> type) {
    return type.getModule().isOpen(type.getPackageName(), MemberAccess.class.getModule());
  }

  static UnkeyableValueException closed(Class<?> owner) {
    String name = owner.getPackageName();
    String module = owner.getModule().getName();
    String problem =
        "belongs to module " + module + ", which does not open " + name + " to dev.memostore";
    if (Authorship.mayBeLibrary(owner)) {
      String to = MemberAccess.class.getModule().isNamed() ? "dev.memostore" : "ALL-UNNAMED";
      return UnkeyableValueException.of(
          problem, "Run with --add-opens " + module + "/" + name + "=" + to + ".");
    }
    return UnkeyableValueException.of(
        problem, "Add \"opens " + name + " to dev.memostore;\" to its module-info.java.");
  }

  public static @Nullable Object read(Field field, @Nullable Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw closed(field.getDeclaringClass());
    }
  }

  public static @Nullable Object call(Method method, Object owner, Object... arguments) {
    try {
      return method.invoke(owner, arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof VirtualMachineError error) {
        throw error;
      }
      throw UnkeyableValueException.threw(
          method.getName(), Objects.requireNonNullElse(e.getCause(), e));
    } catch (IllegalAccessException e) {
      throw closed(method.getDeclaringClass());
    }
  }
}
