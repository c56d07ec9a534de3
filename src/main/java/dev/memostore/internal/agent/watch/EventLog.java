package dev.memostore.internal.agent.watch;

import dev.memostore.internal.agent.Event;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The latest events of all threads, in and out of computations. An initializer takes a mark before
 * it runs, and afterwards claims what has happened since. So it pays nothing when it reads nothing.
 */
public final class EventLog {
  static final int CAPACITY = 1 << 16;

  /** The number of the next event: the mark. */
  public static final AtomicLong COUNT = new AtomicLong();

  private static final AtomicReferenceArray<@Nullable Logged> RING =
      new AtomicReferenceArray<>(CAPACITY);

  /**
   * One event.
   *
   * @param thread and {@code computation} are identity hashes, which keep nothing alive
   */
  record Logged(
      long number, Event event, Object subject, int thread, int muting, int computation) {}

  private EventLog() {}

  static void add(
      Event event, Object subject, ThreadState thread, @Nullable Object @Nullable [] context) {
    long number = COUNT.getAndIncrement();
    RING.lazySet(
        (int) (number % CAPACITY),
        new Logged(
            number,
            event,
            subject,
            System.identityHashCode(thread),
            thread.muting,
            hashOf(context)));
  }

  /**
   * The events since a mark that may be this thread's work: its own, less those of muted methods
   * that it called, and those of threads with the same context. Null if some are no longer known.
   */
  static @Nullable List<Logged> since(long mark, ThreadState thread) {
    int own = System.identityHashCode(thread);
    int computation = hashOf(Listeners.context());
    List<Logged> found = new ArrayList<>();
    for (long number = mark, end = COUNT.get(); number < end; number++) {
      Logged one = RING.get((int) (number % CAPACITY));
      if (one == null || one.number < number) {
        continue; // Another thread is just adding it, so it has not happened yet.
      } else if (one.number > number) {
        return null;
      }
      if (one.thread == own
          ? one.muting == thread.muting
          : one.muting == 0 && one.computation == computation) {
        found.add(one);
      }
    }
    return found;
  }

  private static int hashOf(@Nullable Object @Nullable [] context) {
    int hash = 0;
    for (int i = 0; context != null && i < context.length; i++) {
      hash += System.identityHashCode(context[i]);
    }
    return hash;
  }
}
