package dev.memostore.internal.key.statics;

import java.lang.invoke.MethodType;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The variables whose value depends on the thread: a {@code ThreadLocal} or a {@code ScopedValue}.
 */
final class ThreadBound {
  private static final String SCOPED_VALUE = "java.lang.ScopedValue";
  private static final String WITH_INITIAL = "java.lang.ThreadLocal$SuppliedThreadLocal";

  private ThreadBound() {}

  /** Whether reading it runs none of the user's code. */
  static boolean isReadable(Class<?> type) {
    return type == ThreadLocal.class
        || type == InheritableThreadLocal.class
        || type.getName().equals(SCOPED_VALUE);
  }

  /**
   * Whether it counts by its value. One with an initial value is often a buffer or a connection,
   * which must not be made for a key, so it counts only if it is declared to hold a plain value.
   */
  static boolean counts(Class<?> type, @Nullable Field holder) {
    return isReadable(type)
        || (type.getName().equals(WITH_INITIAL)
            && holder != null
            && holder.getGenericType() instanceof ParameterizedType declared
            && declared.getActualTypeArguments()[0] instanceof Class<?> content
            && isPlain(content));
  }

  private static boolean isPlain(Class<?> type) {
    return type == String.class
        || type == Locale.class
        || type.isEnum()
        || type.isRecord()
        || type.getPackageName().equals("java.time")
        || MethodType.methodType(type).hasWrappers();
  }

  static boolean isOne(Object value) {
    return isReadable(value.getClass()) || value.getClass().getName().equals(WITH_INITIAL);
  }

  /** Null if it has none on this thread. */
  static @Nullable Object valueOf(Object variable) {
    if (variable instanceof ThreadLocal<?> local) {
      return local.get();
    }
    try {
      // By reflection, since JDK 17 has no such class.
      Class<?> type = variable.getClass();
      return (Boolean) type.getMethod("isBound").invoke(variable)
          ? type.getMethod("get").invoke(variable)
          : null;
    } catch (ReflectiveOperationException e) {
      throw new LinkageError(SCOPED_VALUE + " cannot be read", e);
    }
  }
}
