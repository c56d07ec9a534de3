package dev.memostore.internal.threads;

import dev.memostore.internal.entry.Key;
import dev.memostore.internal.text.Log;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.WeakHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Who in this JVM waits for which key, over all stores and tiers, to find waits that cannot end.
 *
 * <p>For each key that it holds, a process posts the keys of other processes that the owner waits
 * for, directly or not. A waiter reads the notice of the process that holds its key and adds it to
 * its own, so a notice travels round any cycle until a process finds one of its own keys in it.
 *
 * <p>A notice is ASCII, one line for each held key: its {@link #id}, then the awaited ids, in
 * decimal and separated by spaces.
 */
public final class WaitGraph {
  public static final int ID_BITS = 50;

  private static final long POST_INTERVAL = TimeUnit.MILLISECONDS.toNanos(20);

  /** Nested parallel streams give way sooner than this, and as a matter of course. */
  private static final long NOTABLE_WAIT = TimeUnit.MILLISECONDS.toNanos(500);

  // All guarded by LOCK, which only waiting threads contend for.
  private static final Object LOCK = new Object();
  private static final Map<Board, String> NOTICES = new WeakHashMap<>();
  private static final Map<Thread, Wait> WAITS = new HashMap<>();
  private static final Map<Thread, StallDetector> STALLS = new WeakHashMap<>();
  private static long postedAt = System.nanoTime();

  /** A place where keys are held. Its methods must not wait for a thread that calls Waits. */
  public interface Board {
    /** A live view of the ids that threads of this JVM hold here. */
    Map<Long, ? extends Held> held();

    /** Replaces the notice that other processes read. Empty when no owner waits. */
    void post(String notice);
  }

  /** A key that a thread holds. */
  public interface Held {
    Thread owner();
  }

  private WaitGraph() {}

  /** The number that stands for a key in locks and notices. */
  public static long id(Key key) {
    return (key.high() + key.middle() + key.low()) & ((1L << ID_BITS) - 1);
  }

  /** Includes the board for as long as it is reachable. */
  public static void add(Board board) {
    synchronized (LOCK) {
      NOTICES.put(board, "");
    }
  }

  /** Records that the current thread waits for {@code id}, until the result is closed. */
  public static Wait begin(Board board, long id) {
    Wait wait = new Wait(board, id);
    synchronized (LOCK) {
      // What an earlier wait saw of the owner says nothing of what it has been doing since.
      Thread owner = wait.owner();
      if (owner != null && !isAwaited(owner)) {
        STALLS.remove(owner);
      }
      WAITS.put(wait.thread, wait);
    }
    return wait;
  }

  private static boolean isAwaited(Thread owner) {
    for (Wait wait : WAITS.values()) {
      if (owner.equals(wait.owner())) {
        return true;
      }
    }
    return false;
  }

  /** One thread's wait for one key. */
  public static final class Wait implements AutoCloseable {
    private final Thread thread = Thread.currentThread();
    private final StackTraceElement[] stack = thread.getStackTrace();
    private final Board board;
    private final long id;
    private final long since = System.nanoTime();
    private Set<Long> beyond = Set.of();

    private Wait(Board board, long id) {
      this.board = board;
      this.id = id;
    }

    /** Null unless a thread of this JVM holds the key. */
    private @Nullable Thread owner() {
      Held held = board.held().get(id);
      return held == null ? null : held.owner();
    }

    /**
     * Whether this thread must stop waiting and compute. To be asked many times a second.
     *
     * @param notice that of the process that holds the key; empty if it has none or is this one
     */
    public boolean closesCycle(String notice) {
      synchronized (LOCK) {
        beyond = awaitedIn(notice, id);
        boolean cycle = new Search(false).from(this).reached.contains(this);
        if (!cycle) {
          // A stalled owner needs only some of the waiters: any that advances may be the one.
          Search walk = new Search(true).from(this);
          cycle = walk.reached.contains(this) && !walk.advances;
          if (cycle && System.nanoTime() - since >= NOTABLE_WAIT) {
            Log.info(
                "Thread \""
                    + thread.getName()
                    + "\" repeats a computation that another thread has begun,"
                    + " because that one seems to wait for it through a future or a lock.");
          }
        }
        if (cycle) {
          // One thread is enough to break a cycle, so the others must not see it any more.
          WAITS.remove(thread);
          STALLS.values().forEach(StallDetector::stir);
        } else if (System.nanoTime() - postedAt >= POST_INTERVAL) {
          post();
        }
        return cycle;
      }
    }

    @Override
    public void close() {
      synchronized (LOCK) {
        WAITS.remove(thread);
        if (WAITS.isEmpty()) {
          STALLS.clear();
        }
        post();
      }
    }
  }

  /** Follows owners to their waits, and waits to their owners. */
  private static final class Search {
    final Set<Wait> reached = new HashSet<>();
    final Set<Long> foreign = new TreeSet<>();
    boolean advances;

    private final boolean throughStalls;
    private final Set<Thread> seen = new HashSet<>();
    private final Deque<Thread> owners = new ArrayDeque<>();

    Search(boolean throughStalls) {
      this.throughStalls = throughStalls;
    }

    Search from(Wait wait) {
      follow(wait);
      return finish();
    }

    Search from(Thread owner) {
      owners.add(owner);
      return finish();
    }

    private Search finish() {
      for (Thread owner = owners.poll(); owner != null; owner = owners.poll()) {
        if (seen.add(owner)) {
          List<Wait> waits = holdingUp(owner);
          advances |= waits.isEmpty();
          for (Wait wait : waits) {
            if (reached.add(wait)) {
              follow(wait);
            }
          }
        }
      }
      return this;
    }

    private void follow(Wait wait) {
      if (addOwner(wait.board.held().get(wait.id))) {
        return;
      }
      foreign.add(wait.id);
      foreign.addAll(wait.beyond);
      boolean leadsBack = false;
      for (Long id : wait.beyond) {
        for (Board board : NOTICES.keySet()) {
          leadsBack |= addOwner(board.held().get(id));
        }
      }
      advances |= !leadsBack;
    }

    private boolean addOwner(@Nullable Held held) {
      return held != null && owners.add(held.owner());
    }

    private List<Wait> holdingUp(Thread owner) {
      Wait own = WAITS.get(owner);
      if (own != null) {
        STALLS.remove(owner);
        return List.of(own);
      }
      List<Wait> needed = new ArrayList<>();
      if (throughStalls) {
        StallDetector stall = STALLS.computeIfAbsent(owner, unused -> new StallDetector());
        stall.sample(owner, Collections.unmodifiableSet(WAITS.keySet()), System.nanoTime());
        for (Wait wait : WAITS.values()) {
          if (stall.needs(wait.stack, owner.equals(wait.owner()))) {
            needed.add(wait);
          }
        }
      }
      return needed;
    }
  }

  private static void post() {
    postedAt = System.nanoTime();
    boolean anyForeign = false;
    for (Wait wait : WAITS.values()) {
      anyForeign |= !wait.board.held().containsKey(wait.id);
    }
    Map<Thread, Set<Long>> awaited = new HashMap<>();
    for (Board board : new ArrayList<>(NOTICES.keySet())) {
      String notice = anyForeign ? noticeOf(board, awaited) : "";
      if (!notice.equals(NOTICES.put(board, notice))) {
        board.post(notice);
      }
    }
  }

  private static String noticeOf(Board board, Map<Thread, Set<Long>> awaited) {
    StringBuilder notice = new StringBuilder();
    board
        .held()
        .forEach(
            (id, held) -> {
              StringBuilder line = new StringBuilder();
              for (Long other :
                  awaited.computeIfAbsent(held.owner(), o -> new Search(true).from(o).foreign)) {
                // The owner of a key in one tier may well wait for the same key in the next.
                if (!other.equals(id)) {
                  line.append(' ').append(other);
                }
              }
              if (!line.isEmpty()) {
                notice.append(id).append(line).append('\n');
              }
            });
    return notice.toString();
  }

  private static Set<Long> awaitedIn(String notice, long id) {
    Set<Long> awaited = new HashSet<>();
    String start = id + " ";
    for (String line : notice.split("\n", -1)) {
      if (line.startsWith(start)) {
        try {
          for (String other : line.substring(start.length()).split(" ", -1)) {
            awaited.add(Long.parseLong(other));
          }
        } catch (NumberFormatException damaged) {
          return Set.of();
        }
      }
    }
    return awaited;
  }
}
