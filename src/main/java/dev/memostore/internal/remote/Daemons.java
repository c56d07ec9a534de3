package dev.memostore.internal.remote;

import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;

/** Background threads, which never keep a JVM alive. */
final class Daemons {
  private Daemons() {}

  static ThreadFactory named(String job) {
    return task -> {
      Thread thread = new Thread(task, "memostore-redis-" + job);
      thread.setDaemon(true);
      return thread;
    };
  }

  /** One thread, started on first need. Tasks that come after its shutdown are ignored. */
  static ScheduledThreadPoolExecutor timer(String job) {
    ScheduledThreadPoolExecutor timer =
        new ScheduledThreadPoolExecutor(1, named(job), new ThreadPoolExecutor.DiscardPolicy());
    timer.setRemoveOnCancelPolicy(true);
    return timer;
  }
}
