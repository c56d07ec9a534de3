package dev.memostore.internal.call.tier;

import dev.memostore.internal.disk.Disk;
import dev.memostore.internal.function.Call;
import dev.memostore.internal.function.FunctionActivity;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Knows when a quick call cannot be on disk, which spares it a SHA-1 and a lookup: its function has
 * nothing there but what this store wrote for other calls, such as the outer levels of a recursion.
 */
final class DiskContents {
  private static final int MOST_OWN = 1 << 14;

  /** Most functions are never quick, and so never ask. */
  private static final int MOST_OWN_UNASKED = 16;

  private final Disk disk;
  private final Map<FunctionActivity, Known> byFunction = new ConcurrentHashMap<>();

  private static final class Known {
    /** The hash codes of the keys that this store wrote. */
    final Set<Integer> own = ConcurrentHashMap.newKeySet();

    volatile long countedAtVersion = -1;
    volatile boolean mayHaveOthers;
  }

  DiskContents(Disk disk) {
    this.disk = disk;
  }

  void noteWritten(Call call) {
    Known known = knownOf(call);
    int most = known.countedAtVersion < 0 ? MOST_OWN_UNASKED : MOST_OWN;
    if (known.mayHaveOthers || known.own.size() >= most) {
      known.mayHaveOthers = true;
      known.own.clear();
    } else {
      known.own.add(call.key.hashCode());
    }
  }

  boolean mayHave(Call call) {
    Known known = knownOf(call);
    long version = disk.version();
    if (!known.mayHaveOthers && known.countedAtVersion != version) {
      if (disk.inventory().usage(call.function.name()).entries() != known.own.size()) {
        known.mayHaveOthers = true;
      }
      known.countedAtVersion = version;
    }
    // In this order, since the set is emptied after the flag is set.
    return known.own.contains(call.key.hashCode()) || known.mayHaveOthers;
  }

  private Known knownOf(Call call) {
    Known known = byFunction.get(call.function.activity);
    return known != null
        ? known
        : byFunction.computeIfAbsent(call.function.activity, none -> new Known());
  }
}
