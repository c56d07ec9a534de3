package dev.memostore.internal.agent.watch;

import java.util.ArrayDeque;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/** What the agent knows of one thread. */
final class ThreadState {
  private static final ThreadLocal<ThreadState> CURRENT = new ThreadLocal<>();

  /** How many muted methods it is in. Only at zero do its events reach a computation. */
  int muting;

  /** What it worked for before each of the tasks that it is in. */
  final ArrayDeque<@Nullable Object[]> outerTasks = new ArrayDeque<>(2);

  /** The jar that a class loader read last, which is the one of the class that it defines next. */
  @Nullable JarFile lastJar;

  /** The context that put the element which it last took from a queue. */
  @Nullable Object @Nullable [] alsoWorksFor;

  private ThreadState() {}

  static ThreadState current() {
    ThreadState state = CURRENT.get();
    if (state == null) {
      state = new ThreadState();
      CURRENT.set(state);
      String name = Thread.currentThread().getName();
      state.muting = name.startsWith("memostore-") && !name.startsWith("memostore-batch-") ? 1 : 0;
    }
    return state;
  }
}
