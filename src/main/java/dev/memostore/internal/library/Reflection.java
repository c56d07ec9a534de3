package dev.memostore.internal.library;

import dev.memostore.internal.reflect.Hierarchy;
import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Reaches into classes that need not be present when this library is compiled or run. */
public final class Reflection {
  private Reflection() {}

  public static @Nullable Object[] fields(Object owner, String... names)
      throws ReflectiveOperationException {
    @Nullable Object[] values = new Object[names.length];
    for (int i = 0; i < names.length; i++) {
      Field field = owner.getClass().getDeclaredField(names[i]);
      field.setAccessible(true);
      values[i] = field.get(owner);
    }
    return values;
  }

  /** Calls the constructor, public or not, that takes these arguments. */
  static Object construct(Class<?> type, Object... arguments) throws ReflectiveOperationException {
    for (Constructor<?> constructor : type.getDeclaredConstructors()) {
      if (takes(constructor, arguments)) {
        constructor.setAccessible(true);
        return constructor.newInstance(arguments);
      }
    }
    throw new NoSuchMethodException("a constructor of " + type.getName());
  }

  /** Calls a public method, as an accessible class or interface declares it. */
  public static @Nullable Object call(Object object, String name, Object... arguments)
      throws ReflectiveOperationException {
    // Far quicker than listing all methods, and some getters are called for every key.
    Method getter = arguments.length == 0 ? object.getClass().getMethod(name) : null;
    if (getter != null && getter.trySetAccessible()) {
      return getter.invoke(object);
    }
    for (Class<?> type : Hierarchy.of(object.getClass())) {
      for (Method method : type.getDeclaredMethods()) {
        if (method.getName().equals(name)
            && Modifier.isPublic(method.getModifiers())
            && takes(method, arguments)
            && method.trySetAccessible()) {
          return method.invoke(object, arguments);
        }
      }
    }
    throw new NoSuchMethodException(object.getClass().getName() + "." + name);
  }

  /** Calls a getter that never gives null. */
  public static Object get(Object object, String getter) throws ReflectiveOperationException {
    return Objects.requireNonNull(call(object, getter), getter);
  }

  private static boolean takes(Executable member, Object[] arguments) {
    Class<?>[] parameters =
        MethodType.methodType(void.class, member.getParameterTypes()).wrap().parameterArray();
    boolean fits = parameters.length == arguments.length;
    for (int i = 0; fits && i < arguments.length; i++) {
      fits = parameters[i].isInstance(arguments[i]);
    }
    return fits;
  }
}
