package dev.memostore.internal.decorate;

import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Fits arguments that were passed without types to the parameters of a method or constructor. */
final class Arguments {
  private static final List<Class<?>> WIDENING =
      List.of(Byte.class, Short.class, Integer.class, Long.class, Float.class, Double.class);

  private Arguments() {}

  /** The arguments, with numbers widened as Java would; null if they do not fit. */
  static @Nullable Object @Nullable [] fit(@Nullable Object[] args, List<Class<?>> parameters) {
    if (args.length != parameters.size()) {
      return null;
    }
    @Nullable Object[] fitted = Arrays.copyOf(args, args.length, Object[].class);
    for (int i = 0; i < args.length; i++) {
      Object arg = args[i];
      Class<?> parameter = parameters.get(i);
      if (arg == null ? parameter.isPrimitive() : !isAssignable(arg.getClass(), parameter)) {
        return null;
      }
      if (arg != null && parameter.isPrimitive()) {
        Object cell = Array.newInstance(parameter, 1);
        Array.set(cell, 0, arg);
        fitted[i] = Array.get(cell, 0);
      }
    }
    return fitted;
  }

  static boolean areAssignable(List<Class<?>> given, List<Class<?>> parameters) {
    boolean all = given.size() == parameters.size();
    for (int i = 0; all && i < given.size(); i++) {
      all = isAssignable(given.get(i), parameters.get(i));
    }
    return all;
  }

  private static boolean isAssignable(Class<?> given, Class<?> parameter) {
    int width = WIDENING.indexOf(box(given));
    return box(parameter).isAssignableFrom(box(given))
        || (parameter.isPrimitive() && width >= 0 && width < WIDENING.indexOf(box(parameter)));
  }

  private static Class<?> box(Class<?> type) {
    return MethodType.methodType(type).wrap().returnType();
  }

  static String describe(List<Class<?>> types) {
    return types.stream().map(Class::getSimpleName).collect(Collectors.joining(", ", "(", ")"));
  }

  static String describeValues(@Nullable Object[] args) {
    StringJoiner types = new StringJoiner(", ", "(", ")");
    for (Object arg : args) {
      types.add(arg == null ? "null" : arg.getClass().getSimpleName());
    }
    return types.toString();
  }

  /** Calls an accessible method, and throws what it throws. */
  static @Nullable Object invoke(Method method, Object receiver, @Nullable Object @Nullable [] args)
      throws Throwable {
    try {
      return method.invoke(receiver, args);
    } catch (InvocationTargetException e) {
      throw Objects.requireNonNullElse(e.getCause(), e);
    }
  }
}
