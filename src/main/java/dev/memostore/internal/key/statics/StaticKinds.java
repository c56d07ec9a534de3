package dev.memostore.internal.key.statics;

import dev.memostore.Keyed;
import dev.memostore.NotKey;
import dev.memostore.internal.code.Lambdas;
import dev.memostore.internal.key.jdk.JdkShape;
import dev.memostore.internal.key.shape.KeyShapes;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Hierarchy;
import dev.memostore.internal.reflect.Jdk;
import dev.memostore.internal.value.Immutables;
import java.io.File;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.Collection;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TimeZone;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;

/** The kinds of object that the rules for static fields tell apart. */
final class StaticKinds {
  /** What takes output, runs code or holds work that is under way, and so is no input. */
  private static final Set<String> INERT =
      Set.of(
          "java.awt.Component",
          "java.io.Console",
          "java.io.OutputStream",
          "java.io.Writer",
          "java.lang.ClassLoader",
          "java.lang.Runtime",
          "java.lang.Thread",
          "java.lang.ThreadGroup",
          "java.lang.ThreadLocal",
          "java.lang.ref.Reference",
          "java.lang.ref.ReferenceQueue",
          "java.security.SecureRandom",
          "java.util.Formatter",
          "java.util.Timer",
          "java.util.concurrent.BlockingQueue",
          "java.util.concurrent.CompletionService",
          "java.util.concurrent.ConcurrentLinkedDeque",
          "java.util.concurrent.ConcurrentLinkedQueue",
          "java.util.concurrent.ThreadLocalRandom",
          "java.util.concurrent.atomic.DoubleAdder",
          "java.util.concurrent.atomic.LongAccumulator",
          "java.util.logging.Handler",
          "java.util.logging.Level");

  /** What brings in data from elsewhere. */
  private static final Set<String> SOURCES =
      Set.of(
          "java.lang.AutoCloseable",
          "java.lang.Process",
          "java.net.URLConnection",
          "java.security.KeyStore",
          "java.util.Iterator",
          "java.util.concurrent.Future",
          "java.util.prefs.Preferences",
          "javax.script.ScriptEngine");

  private static final ClassValue<Boolean> IS_INERT =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          return type == Object.class
              || KeyShapes.isPlumbing(type)
              || Hierarchy.nearestOf(INERT, type) != null
              || Libraries.any(library -> Hierarchy.nearestOf(library.bookkeeping(), type) != null);
        }
      };

  private static final ClassValue<Boolean> HAS_JDK_STATE =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          Class<?> base = type;
          while (!Jdk.owns(base)) {
            base = base.getSuperclass();
          }
          return base != Enum.class && !JdkShape.addsNothing(base);
        }
      };

  private StaticKinds() {}

  static boolean isInert(Class<?> type) {
    return IS_INERT.get(type);
  }

  static boolean isSource(Class<?> type) {
    return Hierarchy.nearestOf(SOURCES, type) != null
        || Libraries.any(library -> Hierarchy.nearestOf(library.refused(), type) != null);
  }

  /** Whether the class is, or extends, one of the JDK's that has fields. */
  static boolean hasJdkState(Class<?> type) {
    return HAS_JDK_STATE.get(type);
  }

  /** Whether it is, or extends, one of the JDK's collections, whatever its kind. */
  static boolean inheritsMembers(Object value) {
    return (value instanceof Collection<?> || value instanceof Map<?, ?>)
        && hasJdkState(value.getClass());
  }

  static boolean isContainer(Object value) {
    if (value instanceof Object[] || Immutables.isLibraryContainer(value.getClass())) {
      return true;
    }
    return Jdk.owns(value.getClass())
        && (value instanceof List<?>
            || (value instanceof Collection<?> && !(value instanceof Queue<?>))
            || value instanceof Map<?, ?>
            || value instanceof Map.Entry<?, ?>
            || value instanceof Optional<?>
            || value instanceof AtomicReference<?>);
  }

  /**
   * Whether a field that the code assigns can be an input. Lazy values have a rule of their own.
   */
  static boolean mayBeShared(Field field) {
    return !field.isAnnotationPresent(NotKey.class)
        && !Modifier.isTransient(field.getModifiers())
        && !Libraries.anyLanguage(language -> language.isStartTime(field))
        && Libraries.lazyIn(field) == null
        && Libraries.lazyClearing(field) == null
        && Libraries.ofLanguage(language -> language.laziesFlaggedBy(field)) == null
        && field.trySetAccessible();
  }

  /** Whether a container offers no way to change it. */
  static boolean isReadOnly(Object container) {
    String name = container.getClass().getName();
    return container instanceof Optional<?>
        || name.startsWith("java.util.ImmutableCollections$")
        || name.startsWith("java.util.Collections$Unmodifiable")
        || Immutables.isLibraryContainer(container.getClass());
  }

  /** Those that hold no other object. */
  static boolean isMutableValue(Object value) {
    return (value.getClass().isArray() && !(value instanceof Object[]))
        || (Jdk.owns(value.getClass())
            && (value instanceof BitSet
                || value instanceof Date
                || value instanceof TimeZone
                || value instanceof AtomicBoolean));
  }

  static boolean isSerializableLambda(Object value) {
    return value instanceof Serializable && Lambdas.isLambda(value.getClass());
  }

  /** Whether it has a key of its own making, or brings files or code into a key. */
  static boolean speaksForItself(Object value) {
    return value instanceof Path
        || value instanceof File
        || value instanceof Keyed
        || KeyShapes.decoratorOf(value) != null
        || (isSerializableLambda(value) && !Jdk.owns(value.getClass()));
  }
}
