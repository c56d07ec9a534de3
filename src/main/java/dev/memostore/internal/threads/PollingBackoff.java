package dev.memostore.internal.threads;

import dev.memostore.internal.entry.Key;
import dev.memostore.internal.text.Log;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** Paces the polling of one wait for a key, and logs the wait when it grows long. */
public final class PollingBackoff {
  public static final Duration LONG_WAIT = Duration.ofSeconds(10);

  private final String function;
  private final Key key;
  private final long longestPauseMillis;
  private final long start = System.nanoTime();
  private long nextReport;
  private long pauseMillis = 1;

  public PollingBackoff(String function, Key key, long longestPauseMillis, Duration longWait) {
    this.function = function;
    this.key = key;
    this.longestPauseMillis = longestPauseMillis;
    nextReport = longWait.toNanos();
  }

  public long nextPauseMillis() {
    long pause = pauseMillis;
    pauseMillis = Math.min(2 * pause, longestPauseMillis);
    return pause;
  }

  /** {@code holding} says who has the key, as in "process 4711 is computing". */
  public void reportIfLong(Supplier<String> holding) {
    long waited = System.nanoTime() - start;
    if (waited >= nextReport) {
      nextReport = 3 * waited;
      Log.info(
          function
              + " has waited "
              + TimeUnit.NANOSECONDS.toSeconds(waited)
              + " s for key "
              + key
              + ", which "
              + holding.get()
              + ".");
    }
  }
}
