package dev.memostore.internal.value.object;

import dev.memostore.internal.value.format.RefusedValueException;
import java.io.Serializable;
import java.lang.invoke.MethodHandle;
import java.lang.reflect.Constructor;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Finds the private methods of Java serialization, in the JDK's classes too, through the factory
 * that the module jdk.unsupported keeps for serialization libraries. It needs no --add-opens and
 * causes no warning, but javac warns of any mention of it, hence the reflection.
 */
public final class SerializationHooks {
  private static final @Nullable Object FACTORY = factory();

  private SerializationHooks() {}

  private static @Nullable Object factory() {
    try {
      return Class.forName("sun.reflect.ReflectionFactory")
          .getMethod("getReflectionFactory")
          .invoke(null);
    } catch (ReflectiveOperationException moduleMissing) {
      return null;
    }
  }

  public static @Nullable MethodHandle writeReplace(Class<?> type) {
    return find("writeReplaceForSerialization", type);
  }

  public static @Nullable MethodHandle readResolve(Class<?> type) {
    return find("readResolveForSerialization", type);
  }

  /** Whether this very class, not a superclass, has {@code writeObject} or {@code readObject}. */
  public static boolean streamsItself(Class<?> type) {
    return find("writeObjectForSerialization", type) != null
        || find("readObjectForSerialization", type) != null;
  }

  /** A constructor that makes an instance of the type, but runs only that of {@code Object}. */
  public static Constructor<?> allocator(Class<?> type) {
    Class<?>[] parameters = {Class.class, Constructor.class};
    Constructor<?> ofObject = Object.class.getConstructors()[0];
    return (Constructor<?>)
        Objects.requireNonNull(ask("newConstructorForSerialization", parameters, type, ofObject));
  }

  public static @Nullable Object call(MethodHandle hook, Object receiver) {
    try {
      return hook.invoke(receiver);
    } catch (Error e) {
      throw e;
    } catch (Throwable e) {
      throw new RefusedValueException(
          " whose writeReplace or readResolve fails (" + e + ")", null, e);
    }
  }

  private static @Nullable MethodHandle find(String question, Class<?> type) {
    return Serializable.class.isAssignableFrom(type)
        ? (MethodHandle) ask(question, new Class<?>[] {Class.class}, type)
        : null;
  }

  private static @Nullable Object ask(String method, Class<?>[] parameters, Object... args) {
    if (FACTORY == null) {
      throw new RefusedValueException(
          " that cannot be rebuilt without the module jdk.unsupported",
          "Add that module to the run-time image");
    }
    try {
      return FACTORY.getClass().getMethod(method, parameters).invoke(FACTORY, args);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }
}
