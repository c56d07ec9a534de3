package dev.memostore.internal.disk.journal;

import dev.memostore.internal.entry.Key;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/** The removals that this process has seen, so that it can tell what was removed since a mark. */
public final class RemovalLog {
  /** Beyond this, removals are remembered more coarsely, which can only report too much. */
  private static final int MAX_REMEMBERED = 100_000;

  private static final Removal EVERYTHING = new Removal(0, Removal.Scope.ALL, "", null);

  private final PendingEvents notices;
  private final Map<String, Long> functions = new HashMap<>();
  private final Map<Key, Long> entries = new HashMap<>();
  private final Map<String, Long> lastEntryOfFunction = new HashMap<>();
  private long all;
  private volatile long mark;

  private boolean started;
  private long storeId;
  private long lastNumber;

  public RemovalLog(PendingEvents notices) {
    this.notices = notices;
  }

  public long mark() {
    return mark;
  }

  public boolean since(long earlierMark, String function, Key key) {
    if (earlierMark == mark) {
      return false;
    }
    synchronized (this) {
      return all > earlierMark
          || functions.getOrDefault(function, 0L) > earlierMark
          || entries.getOrDefault(key, 0L) > earlierMark;
    }
  }

  /** Takes in a state that was read afresh, whose history may overlap with what has been seen. */
  synchronized void resume(long id, long count, Collection<Removal> history) {
    if (started) {
      if (storeId != 0 && (id != storeId || count < lastNumber)) {
        remember(EVERYTHING, false);
        lastNumber = count;
      }
      for (Removal removal : history) {
        see(removal, false);
      }
    }
    started = true;
    storeId = id;
    lastNumber = count;
  }

  /**
   * Takes in the next removal.
   *
   * @param own whether this process made it, and so needs no notice of it
   */
  public synchronized void see(Removal removal, boolean own) {
    if (removal.number() > lastNumber) {
      remember(removal.number() == lastNumber + 1 ? removal : EVERYTHING, own);
      lastNumber = removal.number();
    }
  }

  private void remember(Removal removal, boolean own) {
    long now = mark + 1;
    Key key = removal.key();
    if (key != null) {
      entries.put(key, now);
      lastEntryOfFunction.put(removal.function(), now);
    } else if (removal.scope() == Removal.Scope.FUNCTION) {
      functions.put(removal.function(), now);
    }
    if (entries.size() > MAX_REMEMBERED) {
      lastEntryOfFunction.forEach((function, last) -> functions.merge(function, last, Math::max));
      lastEntryOfFunction.clear();
      entries.clear();
    }
    if (removal.scope() == Removal.Scope.ALL || functions.size() > MAX_REMEMBERED) {
      all = now;
      functions.clear();
      lastEntryOfFunction.clear();
      entries.clear();
    }
    mark = now;
    if (!own) {
      notices.removals.add(removal);
    }
  }
}
