package dev.memostore.internal.threads;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;

/** Background threads, which never keep a JVM alive. */
public final class Daemons {
  private Daemons() {}

  /** It inherits nothing that would keep the caller's class loader or thread locals alive. */
  public static Thread thread(String job, Runnable work) {
    Thread thread = new Thread(null, work, "memostore-" + job, 0, false);
    thread.setContextClassLoader(Daemons.class.getClassLoader());
    thread.setDaemon(true);
    return thread;
  }

  public static ThreadFactory named(String job) {
    return work -> thread(job, work);
  }

  /** One thread, started on first need. Tasks that come after its shutdown are ignored. */
  public static ScheduledThreadPoolExecutor timer(String job) {
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(1, named(job), new ThreadPoolExecutor.DiscardPolicy());
    timer.setRemoveOnCancelPolicy(true);
    return timer;
  }
}
