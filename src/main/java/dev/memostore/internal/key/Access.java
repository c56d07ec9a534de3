package dev.memostore.internal.key;

import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Opens private members, or says which module must allow it. */
final class Access {
  private Access() {}

  static <T extends AccessibleObject> T open(T member, Class<?> owner) {
    if (!member.trySetAccessible()) {
      throw closed(owner);
    }
    return member;
  }

  static boolean isOpen(Class<?> type) {
    return type.getModule().isOpen(type.getPackageName(), Access.class.getModule());
  }

  static Refusal closed(Class<?> owner) {
    String name = owner.getPackageName();
    return Refusal.of(
        "belongs to module "
            + owner.getModule().getName()
            + ", which does not open "
            + name
            + " to dev.memostore",
        "Add \"opens " + name + " to dev.memostore;\" to its module-info.java.");
  }

  static @Nullable Object read(Field field, @Nullable Object owner) {
    try {
      return field.get(owner);
    } catch (IllegalAccessException e) {
      throw closed(field.getDeclaringClass());
    }
  }

  static @Nullable Object call(Method method, Object owner, Object... arguments) {
    try {
      return method.invoke(owner, arguments);
    } catch (InvocationTargetException e) {
      if (e.getCause() instanceof VirtualMachineError error) {
        throw error;
      }
      throw Refusal.threw(method.getName(), Objects.requireNonNullElse(e.getCause(), e));
    } catch (IllegalAccessException e) {
      throw closed(method.getDeclaringClass());
    }
  }
}
