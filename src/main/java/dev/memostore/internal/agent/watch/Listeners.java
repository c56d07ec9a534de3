package dev.memostore.internal.agent.watch;

import dev.memostore.internal.agent.Event;
import java.lang.ref.WeakReference;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The copies of the library in this JVM, of which there is one as a rule. A thread's
 * <em>context</em> is the computation that it works for in each of them.
 */
final class Listeners {
  private record Listener(
      WeakReference<ThreadLocal<@Nullable Object[]>> slot,
      WeakReference<BiConsumer<Object, Object[]>> consumer) {
    /** Null once the library has been unloaded. */
    @Nullable Object @Nullable [] slotOfThisThread() {
      ThreadLocal<@Nullable Object[]> local = slot.get();
      return local == null ? null : local.get();
    }
  }

  /** Only grows, so that an index in a context keeps its meaning. */
  private static volatile Listener[] all = {};

  private Listeners() {}

  @SuppressWarnings("unchecked") // As AgentLink passes them.
  static synchronized void add(Object slot, Object consumer) {
    Listener[] more = Arrays.copyOf(all, all.length + 1);
    more[more.length - 1] =
        new Listener(
            new WeakReference<>((ThreadLocal<@Nullable Object[]>) slot),
            new WeakReference<>((BiConsumer<Object, Object[]>) consumer));
    all = more;
  }

  /** Null if the thread works for no computation. */
  static @Nullable Object @Nullable [] context() {
    Listener[] listeners = all;
    @Nullable Object[] context = null;
    for (int i = 0; i < listeners.length; i++) {
      @Nullable Object[] slot = listeners[i].slotOfThisThread();
      if (slot != null && slot[0] != null) {
        context = context == null ? new Object[listeners.length] : context;
        context[i] = slot[0];
      }
    }
    return context;
  }

  static void setContext(@Nullable Object @Nullable [] context) {
    Listener[] listeners = all;
    for (int i = 0; i < listeners.length; i++) {
      @Nullable Object[] slot = listeners[i].slotOfThisThread();
      if (slot != null) {
        slot[0] = context != null && i < context.length ? context[i] : null;
      }
    }
  }

  /** The computation in a context that belongs into this slot. */
  static @Nullable Object partOf(@Nullable Object[] context, Object slot) {
    Listener[] listeners = all;
    for (int i = 0; i < context.length; i++) {
      if (listeners[i].slot.get() == slot) {
        return context[i];
      }
    }
    return null;
  }

  static void tell(
      @Nullable Object @Nullable [] context, Event event, Object subject, ThreadState thread) {
    if (context == null) {
      return;
    }
    Listener[] listeners = all;
    thread.muting++;
    try {
      for (int i = 0; i < context.length; i++) {
        BiConsumer<Object, Object[]> consumer = listeners[i].consumer.get();
        Object computation = context[i];
        if (consumer != null && computation != null) {
          consumer.accept(computation, new Object[] {event.number(), subject});
        }
      }
    } finally {
      thread.muting--;
    }
  }
}
