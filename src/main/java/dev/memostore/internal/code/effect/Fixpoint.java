package dev.memostore.internal.code.effect;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Answers questions that may depend on each other in a loop, by asking again until nothing grows.
 */
final class Fixpoint {
  /** What still grows after this, such as a name that a loop extends, is unknown. */
  private static final int MOST_ROUNDS = 4;

  private static final int MOST_STEPS = 500_000;

  /** Bounds the stack that is needed. */
  private static final int DEEPEST = 80;

  private final Map<Object, Set<Object>> answers = new HashMap<>();
  private final Map<Object, Boolean> isFinished = new HashMap<>();
  private int round;
  private int steps;
  private int depth;
  private boolean metLoop;
  private boolean hasGrown;

  /** Runs the work as often as its questions need, and returns its last result. */
  <T> T settle(Supplier<T> work) {
    while (true) {
      isFinished.clear();
      metLoop = false;
      hasGrown = false;
      T result = work.get();
      if (!metLoop || !hasGrown) {
        return result;
      }
      round++;
    }
  }

  Set<Object> solve(Object question, Supplier<Set<Object>> answer) {
    Set<Object> known = answers.getOrDefault(question, Set.of());
    Boolean finished = isFinished.get(question);
    if (finished != null) {
      metLoop |= !finished;
      return known;
    }
    if (++steps > MOST_STEPS || depth == DEEPEST) {
      return Values.union(known, Values.UNKNOWN);
    }
    isFinished.put(question, false);
    depth++;
    Set<Object> found = answer.get();
    depth--;
    isFinished.put(question, true);
    if (known.containsAll(found)) {
      return known;
    }
    // Not added to what an earlier round found: that may rest on an answer that was still empty.
    Set<Object> now = round >= MOST_ROUNDS ? Values.union(known, Values.UNKNOWN) : found;
    hasGrown |= !now.equals(known);
    answers.put(question, now);
    return now;
  }
}
