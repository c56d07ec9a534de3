package dev.memostore.internal.disk;

import java.nio.file.Path;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;

/** What the observer has yet to be told: it is never called while a lock is held. */
final class Notices {
  final Queue<Removal> removals = new ConcurrentLinkedQueue<>();
  final Queue<String> faults = new ConcurrentLinkedQueue<>();

  private static final int MAX_REMEMBERED = 1000;
  private final Set<String> reported = ConcurrentHashMap.newKeySet();

  /** Reports each problem once. */
  void fault(String problemAndFix) {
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

  void trouble(String doing, Path root, Throwable cause) {
    fault(
        "Cannot %s in %s (%s). Check the free space and the permissions there."
            .formatted(doing, root, cause));
  }
}
