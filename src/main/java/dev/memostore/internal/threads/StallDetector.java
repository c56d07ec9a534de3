package dev.memostore.internal.threads;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Watches an owner that is parked in a join, a future or a lock. The JVM does not say which thread
 * such a wait is for, so this judges from stack traces: if the owner stays parked and no thread
 * that could release it is working, it must need one of the threads that wait for a key.
 *
 * <p>A wrong judgement costs a second computation, never a wrong result. Not thread-safe.
 */
final class StallDetector {
  /** A woken thread looks parked until it is scheduled, so one quiet sample proves nothing. */
  private static final long QUIET = TimeUnit.MILLISECONDS.toNanos(40);

  /** The threads that work may be unrelated, and may never finish. */
  private static final long LAST_RESORT = TimeUnit.SECONDS.toNanos(30);

  private static final long MIN_INTERVAL = TimeUnit.MILLISECONDS.toNanos(10);
  private static final long MAX_INTERVAL = TimeUnit.MILLISECONDS.toNanos(500);

  /** Listing virtual threads may take this share of the time, as one part in so many. */
  private static final int DUMP_SHARE = 20;

  /** What a thread is parked on. The less that says about who ends it, the longer the backoff. */
  private enum Park {
    JOIN(0),
    FUTURE(1),
    LOCK(5),
    OTHER(5);

    final long backoff;

    Park(int seconds) {
      backoff = TimeUnit.SECONDS.toNanos(seconds);
    }

    boolean mayNeed(StackTraceElement[] stack) {
      boolean forked = has(stack, "ForkJoinTask", "doExec");
      return switch (this) {
        case JOIN -> forked;
        case FUTURE ->
            forked
                || has(stack, "FutureTask", "run")
                || has(stack, "CompletableFuture$AsyncSupply", "run")
                || has(stack, "CompletableFuture$AsyncRun", "run")
                || has(stack, "ThreadPerTaskExecutor$TaskRunner", "run")
                || has(stack, "ThreadPoolExecutor", "runWorker");
        case LOCK, OTHER -> true;
      };
    }
  }

  private @Nullable Park park;
  private String task = "";
  private int blocker;
  private boolean quiet;
  private long parkedSince;
  private long blockerSince;
  private long quietSince;
  private long sampledAt;
  private boolean sampled;
  private long virtualWorkUntil;

  /** Looks at the owner again, unless the last look is recent: stack traces pause the JVM. */
  void sample(Thread owner, Set<Thread> waiters, long now) {
    if (!isParked(owner)) {
      sampled = false;
      park = null;
      return;
    }
    if (sampled && now - sampledAt < interval()) {
      return;
    }
    StackTraceElement[] stack = owner.getStackTrace();
    Park seen = owner.getState() == Thread.State.BLOCKED ? Park.LOCK : parkOf(stack);
    task = taskOf(stack);
    int seenBlocker = System.identityHashCode(LockSupport.getBlocker(owner));
    if (!sampled || seen != park || now - sampledAt > 4 * MAX_INTERVAL) {
      parkedSince = now;
      virtualWorkUntil = now;
      blockerSince = now;
      quiet = false;
    } else if (seenBlocker != blocker) {
      blockerSince = now;
    }
    park = seen;
    blocker = seenBlocker;
    sampled = true;
    sampledAt = now;
    boolean wasQuiet = quiet;
    quiet =
        seen != null
            && now - parkedSince >= seen.backoff
            && !anyoneWorksFor(seen, waiters)
            && (seen == Park.JOIN || !anyVirtualThreadWorks(waiters, now));
    if (!wasQuiet) {
      quietSince = now;
    }
  }

  private long interval() {
    return quiet && sampledAt - quietSince < QUIET
        ? QUIET / 2
        : Math.max(MIN_INTERVAL, Math.min(MAX_INTERVAL, (sampledAt - parkedSince) / 8));
  }

  /**
   * Whether the owner is taken to wait for the waiting thread that has this stack.
   *
   * @param forOwnersKey whether that thread waits for a key that this owner holds
   */
  boolean needs(StackTraceElement[] waiter, boolean forOwnersKey) {
    if (park == null || !park.mayNeed(waiter)) {
      return false;
    }
    long quietFor = quiet ? sampledAt - quietSince : 0;
    // A fellow caller is no task of the owner's. If it gave way, it would run the same code and
    // stop at the same wait, unless it holds the lock or has buried the task that the owner
    // waits for.
    if (forOwnersKey
        && (park == Park.FUTURE || park == Park.OTHER)
        && taskOf(waiter).equals(task)) {
      return quietFor >= LAST_RESORT;
    }
    return quietFor >= QUIET || sampledAt - blockerSince >= LAST_RESORT;
  }

  /** The outermost method that is not the JDK's: what the thread was set to do. */
  private static String taskOf(StackTraceElement[] stack) {
    for (int i = stack.length - 1; i >= 0; i--) {
      String type = stack[i].getClassName();
      if (!isJdk(type) && !type.contains("$$Lambda")) {
        return type + "." + stack[i].getMethodName();
      }
    }
    return "";
  }

  private static boolean isJdk(String type) {
    return type.startsWith("java.") || type.startsWith("jdk.") || type.startsWith("sun.");
  }

  /** A waiter went back to work, which may be all that the owner needed. */
  void stir() {
    quiet = false;
  }

  private static boolean anyoneWorksFor(Park park, Set<Thread> waiters) {
    for (Map.Entry<Thread, StackTraceElement[]> each : Thread.getAllStackTraces().entrySet()) {
      Thread thread = each.getKey();
      StackTraceElement[] stack = each.getValue();
      // The JVM's own daemons are always runnable, and release nobody.
      boolean candidate =
          (park == Park.LOCK || park == Park.OTHER)
              ? stack.length > 0 && (!thread.isDaemon() || Park.FUTURE.mayNeed(stack))
              : park.mayNeed(stack);
      if (candidate
          && !VirtualThreads.isCarrier(thread)
          && !waiters.contains(thread)
          && (!isParked(thread) || parkOf(stack) == null)) {
        return true;
      }
    }
    return false;
  }

  private boolean anyVirtualThreadWorks(Set<Thread> waiters, long now) {
    if (now - virtualWorkUntil < 0) {
      return true;
    }
    Set<Long> waiting = waiters.stream().map(Thread::getId).collect(Collectors.toSet());
    long start = System.nanoTime();
    boolean works =
        VirtualThreads.anyMay(
            thread ->
                !waiting.contains(thread.id())
                    && (!thread.isParked() || parkOf(thread.stack()) == null));
    if (works) {
      virtualWorkUntil = now + DUMP_SHARE * (System.nanoTime() - start);
    }
    return works;
  }

  private static boolean isParked(Thread thread) {
    // An owner that has ended has left its work to some other thread, as a parked one has.
    return thread.getState() != Thread.State.RUNNABLE;
  }

  /** Null for a wait that ends without the help of another thread. */
  private static @Nullable Park parkOf(StackTraceElement[] stack) {
    Park park = Park.OTHER;
    for (StackTraceElement frame : stack) {
      String type = frame.getClassName();
      String method = frame.getMethodName();
      // Frames below the JDK's topmost ones belong to tasks that this wait has buried.
      if (!isJdk(type) || method.equals("doExec")) {
        break;
      }
      if (method.startsWith("sleep")
          || type.startsWith("java.lang.Process")
          || type.startsWith("java.net.")
          || type.startsWith("sun.nio.ch.")
          || type.startsWith("jdk.internal.net.http.")) {
        return null;
      }
      if (park == Park.OTHER) {
        park = parkIn(type.substring(type.lastIndexOf('.') + 1), method);
      }
    }
    return park;
  }

  private static Park parkIn(String type, String method) {
    return switch (type) {
      case "ForkJoinTask" -> Park.JOIN;
      case "ReentrantLock",
          "ReentrantReadWriteLock$ReadLock",
          "ReentrantReadWriteLock$WriteLock",
          "StampedLock",
          "Semaphore" ->
          Park.LOCK;
      case "FutureTask", "CompletableFuture", "ExecutorCompletionService" ->
          method.equals("run") ? Park.OTHER : Park.FUTURE;
      default -> method.equals("awaitTermination") ? Park.FUTURE : Park.OTHER;
    };
  }

  private static boolean has(StackTraceElement[] stack, String concurrentType, String method) {
    for (StackTraceElement frame : stack) {
      if (frame.getMethodName().equals(method)
          && frame.getClassName().equals("java.util.concurrent." + concurrentType)) {
        return true;
      }
    }
    return false;
  }
}
