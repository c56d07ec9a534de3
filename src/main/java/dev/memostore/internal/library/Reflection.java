package dev.memostore.internal.library;

import java.lang.invoke.MethodType;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import org.jspecify.annotations.Nullable;

/** Reaches into classes that need not be present when this library is compiled or run. */
final class Reflection {
  private Reflection() {}

  static @Nullable Object[] fields(Object owner, String... names)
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
      Class<?>[] parameters =
          MethodType.methodType(void.class, constructor.getParameterTypes())
              .wrap()
              .parameterArray();
      boolean fits = parameters.length == arguments.length;
      for (int i = 0; fits && i < arguments.length; i++) {
        fits = parameters[i].isInstance(arguments[i]);
      }
      if (fits) {
        constructor.setAccessible(true);
        return constructor.newInstance(arguments);
      }
    }
    throw new NoSuchMethodException("a constructor of " + type.getName());
  }
}
