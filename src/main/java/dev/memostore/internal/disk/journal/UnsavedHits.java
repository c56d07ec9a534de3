package dev.memostore.internal.disk.journal;

import dev.memostore.internal.disk.file.StoreFiles;
import dev.memostore.internal.disk.table.Table;
import dev.memostore.internal.disk.table.UseFile;
import dev.memostore.internal.entry.Key;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The hits that have not been saved yet. They are counted in windows of at most a minute, each a
 * hash table of longs: seven bytes of the key, and a count. Threads that race may miscount by one.
 */
public final class UnsavedHits {
  static final long WINDOW_MILLIS = 60_000;

  /** Once there, a hot entry is only read, so threads do not contend for it. */
  private static final int MAX_COUNT = 63;

  private static final int MIN_SLOTS = 1 << 10;
  private static final int MAX_SLOTS = 1 << 21;
  private static final int MAX_PROBES = 64;

  /** How many slots may wait to be saved, 64 MB of them, before the oldest window is given up. */
  private static final int MAX_WAITING_SLOTS = 4 * MAX_SLOTS;

  private final Deque<Window> waiting = new ArrayDeque<>();
  private long waitingSlots;
  private int nextSlots = MIN_SLOTS;
  private volatile @Nullable Window open;

  public void add(Key key, long nowMillis) {
    long prefix = key.high() >>> 8;
    Window window = open;
    while (window == null || !window.covers(nowMillis) || !window.add(prefix, nowMillis)) {
      window = replace(window, nowMillis);
    }
  }

  private synchronized Window replace(@Nullable Window spent, long nowMillis) {
    Window window = open;
    if (window != null && window != spent) {
      return window;
    }
    if (window != null) {
      nextSlots = window.covers(nowMillis) ? Math.min(MAX_SLOTS, 8 * nextSlots) : MIN_SLOTS;
      retire(window);
    }
    window = new Window(nextSlots, nowMillis);
    open = window;
    return window;
  }

  private void retire(Window window) {
    waiting.add(window);
    waitingSlots += window.slots.length();
    while (waitingSlots > MAX_WAITING_SLOTS) {
      waitingSlots -= waiting.remove().slots.length();
    }
  }

  public synchronized boolean isEmpty() {
    return open == null && waiting.isEmpty();
  }

  /** Whether enough is waiting that it should be saved soon. */
  public synchronized boolean isBacklogged() {
    return waitingSlots >= MAX_SLOTS;
  }

  /** The time of the last unsaved hit, or {@link Long#MIN_VALUE}. */
  public synchronized long lastHit(Key key) {
    long last = open == null ? Long.MIN_VALUE : open.lastHit(key);
    for (Window window : waiting) {
      last = Math.max(last, window.lastHit(key));
    }
    return last;
  }

  /** Adds the hits to the use files of a state without recent results. Needs the store's lock. */
  public void save(JournalState state, StoreFiles layout) throws IOException {
    for (Window window : closeWindows()) {
      long[] sorted = window.sorted();
      for (Table table : state.tables) {
        try (UseFile uses = new UseFile(layout, table.file.id)) {
          for (long slot : sorted) {
            int ordinal = table.file.findPrefix(slot >>> 8);
            if (ordinal >= 0 && !table.isDead(ordinal)) {
              float inflation = state.settings.inflation();
              uses.set(ordinal, uses.get(ordinal).plus((int) slot & 0xff, window.last, inflation));
            }
          }
          uses.flush();
        }
      }
      forget(window);
    }
  }

  private synchronized List<Window> closeWindows() {
    Window window = open;
    if (window != null) {
      open = null;
      retire(window);
      nextSlots = Math.max(MIN_SLOTS, nextSlots / 2);
    }
    return new ArrayList<>(waiting);
  }

  private synchronized void forget(Window window) {
    if (waiting.remove(window)) {
      waitingSlots -= window.slots.length();
    }
  }

  private static final class Window {
    final AtomicLongArray slots;
    private final long start;

    /** The time of the last hit, to a second, so that it is rarely written. */
    volatile long last;

    Window(int size, long nowMillis) {
      slots = new AtomicLongArray(size);
      start = nowMillis;
      last = nowMillis;
    }

    boolean covers(long nowMillis) {
      return Math.abs(nowMillis - start) < WINDOW_MILLIS;
    }

    /** Returns false if there is no room. */
    boolean add(long prefix, long nowMillis) {
      if (nowMillis / 1000 > last / 1000) {
        last = nowMillis;
      }
      for (int at = indexOf(prefix); at >= 0; at = indexOf(prefix)) {
        long slot = slots.get(at);
        if (slot != 0 && slot >>> 8 == prefix) {
          if ((slot & 0xff) < MAX_COUNT) {
            slots.setOpaque(at, slot + 1);
          }
          return true;
        }
        if (slots.compareAndSet(at, 0, prefix << 8 | 1)) {
          return true;
        }
      }
      return false;
    }

    long lastHit(Key key) {
      int at = indexOf(key.high() >>> 8);
      return at >= 0 && slots.get(at) != 0 ? last : Long.MIN_VALUE;
    }

    /** The slot that holds the prefix or is free for it, or -1. */
    private int indexOf(long prefix) {
      int first = (int) ((prefix * 0x9e3779b97f4a7c15L) >>> 32);
      for (int probe = 0; probe < MAX_PROBES; probe++) {
        int at = (first + probe) & (slots.length() - 1);
        long slot = slots.get(at);
        if (slot == 0 || slot >>> 8 == prefix) {
          return at;
        }
      }
      return -1;
    }

    long[] sorted() {
      return IntStream.range(0, slots.length())
          .mapToLong(slots::get)
          .filter(slot -> slot != 0)
          .sorted()
          .toArray();
    }
  }
}
