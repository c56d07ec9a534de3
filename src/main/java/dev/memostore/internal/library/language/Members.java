package dev.memostore.internal.library.language;

import dev.memostore.internal.reflect.ClassBytes;
import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.tree.ClassNode;

/** Finds and calls the members of a language's library, as one class loader sees it. */
final class Members {
  private Members() {}

  /** Null if the class is absent. */
  static @Nullable Class<?> load(String name, Class<?> user) {
    try {
      return Class.forName(name, false, user.getClassLoader());
    } catch (ClassNotFoundException | LinkageError absent) {
      return null;
    }
  }

  /** The public method with so many parameters. Null if it or its class is absent. */
  static @Nullable Method method(@Nullable Class<?> owner, String name, int parameters) {
    for (Method method : owner == null ? new Method[0] : owner.getMethods()) {
      if (method.getName().equals(name)
          && method.getParameterCount() == parameters
          && !method.isBridge()) {
        method.trySetAccessible(); // Kotlin's facades inherit from classes that are not public.
        return method;
      }
    }
    return null;
  }

  /** A method that every version of the library has. */
  static Method required(String owner, String name, int parameters, Class<?> user) {
    return Objects.requireNonNull(method(load(owner, user), name, parameters), name);
  }

  /** Throws what the method throws. */
  static @Nullable Object call(Method method, @Nullable Object receiver, @Nullable Object... args) {
    try {
      return method.invoke(receiver, args);
    } catch (InvocationTargetException e) {
      throw Members.<RuntimeException>thrown(Objects.requireNonNullElse(e.getCause(), e));
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  /** {@link #call}, for a method that never returns null. */
  static Object get(Method method, @Nullable Object receiver, @Nullable Object... args) {
    return Objects.requireNonNull(call(method, receiver, args));
  }

  /** Null if the class does not declare it, or does not open it. */
  static @Nullable Field field(Class<?> owner, String name) {
    try {
      Field field = owner.getDeclaredField(name);
      return field.trySetAccessible() ? field : null;
    } catch (NoSuchFieldException e) {
      return null;
    }
  }

  static @Nullable Object read(Field field, @Nullable Object holder) {
    try {
      return field.get(holder);
    } catch (IllegalAccessException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Empty if the class file is gone or unreadable. */
  static ClassNode classFileOf(Class<?> type) {
    try {
      ClassNode node = new ClassNode();
      byte[] bytes = ClassBytes.of(type);
      if (bytes != null) {
        new ClassReader(bytes).accept(node, ClassReader.SKIP_DEBUG | ClassReader.SKIP_FRAMES);
      }
      return node;
    } catch (IOException | RuntimeException unreadable) {
      return new ClassNode();
    }
  }

  /** The one instance of an {@code object}. Scala ends the name of its class in a dollar sign. */
  static Object instanceOf(String name, Class<?> user) {
    Field instance =
        field(
            Objects.requireNonNull(load(name, user), name),
            name.endsWith("$") ? "MODULE$" : "INSTANCE");
    return Objects.requireNonNull(read(Objects.requireNonNull(instance, name), null));
  }

  @SuppressWarnings("unchecked") // Neither language has checked exceptions.
  private static <E extends Throwable> RuntimeException thrown(Throwable cause) throws E {
    throw (E) cause;
  }
}
