package dev.memostore.internal.key.jdk;

import static dev.memostore.internal.reflect.Hierarchy.nearestOf;

import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/** Types that are left out of keys or refused. Known by name, since most need not be present. */
public final class SpecialTypes {
  private static final Set<String> SERVICES =
      Set.of(
          "java.lang.System$Logger",
          "java.util.logging.Logger",
          "java.util.concurrent.Executor",
          "dev.memostore.ProgressBar");

  /** Classes often extend these to guard data of their own, so a subclass is not plumbing. */
  private static final Set<String> LOCKS =
      Set.of(
          "java.util.concurrent.locks.Lock",
          "java.util.concurrent.locks.ReadWriteLock",
          "java.util.concurrent.locks.StampedLock",
          "java.util.concurrent.locks.Condition",
          "java.util.concurrent.CountDownLatch",
          "java.util.concurrent.CyclicBarrier",
          "java.util.concurrent.Phaser",
          "java.util.concurrent.Semaphore");

  /** What these stand for lies outside their fields, or is used up by reading it. */
  private static final Set<String> REFUSED =
      Set.of(
          "java.io.InputStream",
          "java.io.OutputStream",
          "java.io.Reader",
          "java.io.Writer",
          "java.lang.ClassLoader",
          "java.lang.Process",
          "java.lang.Thread",
          "java.lang.ThreadLocal",
          "java.net.ServerSocket",
          "java.net.Socket",
          "java.nio.channels.Channel",
          "java.security.SecureRandom",
          "java.sql.ResultSet",
          "java.sql.Statement",
          "java.util.EventObject",
          "java.util.concurrent.ForkJoinTask",
          "java.util.concurrent.ThreadLocalRandom",
          "java.util.stream.DoubleStream",
          "java.util.stream.IntStream",
          "java.util.stream.LongStream",
          "java.util.stream.Stream",
          "java.awt.Component");

  private SpecialTypes() {}

  public static boolean isPlumbing(Class<?> type) {
    return wasPlumbing(type)
        || Libraries.any(library -> nearestOf(library.plumbing(), type) != null);
  }

  /** Whether it is plumbing that the first release took for data. */
  public static boolean isNewPlumbing(Class<?> type) {
    return isPlumbing(type) && !wasPlumbing(type);
  }

  private static boolean wasPlumbing(Class<?> type) {
    return nearestOf(SERVICES, type) != null
        || Libraries.any(
            library -> library.isAsInFirstRelease() && nearestOf(library.plumbing(), type) != null)
        || (Jdk.owns(type) && nearestOf(LOCKS, type) != null);
  }

  /** Counters are plumbing in a field or variable, but data as an argument or in a collection. */
  public static boolean isCounter(Class<?> type) {
    return type == AtomicInteger.class || type == AtomicLong.class || type == LongAdder.class;
  }

  public static boolean isForPlumbing(Field field) {
    Class<?> type = field.getType();
    return !type.isPrimitive() && (isCounter(type) || isPlumbing(type));
  }

  /** The familiar name of the refused type that this is, or null. */
  public static @Nullable String refusedAs(Class<?> type) {
    String name = nearestOf(REFUSED, type);
    return name != null ? name : Libraries.first(library -> nearestOf(library.refused(), type));
  }
}
