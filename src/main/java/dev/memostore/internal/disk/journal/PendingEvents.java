package dev.memostore.internal.disk.journal;

import dev.memostore.internal.disk.DiskListener;
import dev.memostore.internal.disk.file.NoLocksException;
import dev.memostore.internal.text.Log;
import java.nio.file.Path;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/** What the observer has yet to be told: it is never called while a lock is held. */
public final class PendingEvents {
  public final Queue<Removal> removals = new ConcurrentLinkedQueue<>();
  private final Queue<String> faults = new ConcurrentLinkedQueue<>();

  private static final int MAX_REMEMBERED = 1000;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  public boolean isEmpty() {
    return removals.isEmpty() && faults.isEmpty();
  }

  public void deliverTo(DiskListener observer, Path root) {
    try {
      for (Removal each = removals.poll(); each != null; each = removals.poll()) {
        observer.removed(each.scope() == Removal.Scope.ALL ? null : each.function(), each.key());
      }
      for (String fault = faults.poll(); fault != null; fault = faults.poll()) {
        observer.fault(fault);
      }
    } catch (RuntimeException e) {
      Log.warn("An observer of the store in " + root + " failed: " + e);
    }
  }

  /** Reports each problem once. */
  public void fault(String problemAndFix) {
    if (reported.size() > MAX_REMEMBERED) {
      reported.clear();
    }
    if (reported.add(problemAndFix)) {
      faults.add(problemAndFix);
    }
  }

  void damage(String problem) {
    fault(
        problem
            + ". What it cost is computed again; the command line's verify --repair checks the whole store.");
  }

  public void trouble(String doing, Path root, Throwable cause) {
    fault(
        cause instanceof NoLocksException
            ? cause.getMessage() + "."
            : "Cannot %s in %s (%s). Check the free space and the permissions there."
                .formatted(doing, root, cause));
  }
}
