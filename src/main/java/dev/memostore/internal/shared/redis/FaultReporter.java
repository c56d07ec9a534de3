package dev.memostore.internal.shared.redis;

import dev.memostore.internal.text.Log;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Tells the store of trouble, and of lasting trouble only when it begins. */
final class FaultReporter {
  private static final long CALM = TimeUnit.MINUTES.toNanos(1);

  private final Consumer<String> listener;
  private final Map<String, Long> lastSeen = new ConcurrentHashMap<>();

  FaultReporter(Consumer<String> listener) {
    this.listener = listener;
  }

  void report(String sentence) {
    try {
      listener.accept(sentence);
    } catch (RuntimeException e) {
      Log.warn(sentence + " Reporting this failed too: " + e);
    }
  }

  /** Reports nothing if trouble of this kind was last seen less than a minute ago. */
  void reportLasting(String kind, String sentence) {
    long now = System.nanoTime();
    Long before = lastSeen.put(kind, now);
    if (before == null || now - before > CALM) {
      report(sentence);
    }
  }
}
