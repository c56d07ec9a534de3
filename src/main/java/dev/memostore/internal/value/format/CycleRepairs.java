package dev.memostore.internal.value.format;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What one read owes to cycles. Inside a cycle, objects are handed around unfinished: a set may
 * hash a member whose fields are still to come. Such things are repaired or checked at the end.
 */
public final class CycleRepairs {
  private static final String FIX = "Break the cycle, or close it through a plain field";
  private static final int REPAIR_ROUNDS = 4;

  private record Check(Class<?> type, BooleanSupplier intact) {}

  private final List<Check> checks = new ArrayList<>();
  private boolean seen;
  private int holes;

  public static RefusedValueException unbuildable() {
    return new RefusedValueException(" in a cycle that cannot be rebuilt", FIX);
  }

  public void found() {
    seen = true;
  }

  /** Whether any object has been handed out unfinished so far. */
  public boolean seen() {
    return seen;
  }

  /** Fills an array or collection once its pending parts exist. Until then it is a hole. */
  public void fillLater(@Nullable Object[] parts, Runnable fill) {
    holes++;
    ForwardReference.after(
        parts,
        () -> {
          holes--;
          fill.run();
          return null;
        });
  }

  public int holes() {
    return holes;
  }

  /** Code that is not ours may have copied a hole, which then stays empty. */
  public void requireNoNewHoles(int before) {
    if (holes > before) {
      throw unbuildable();
    }
  }

  /** {@code intact} may repair what it finds broken; it is then asked again. */
  public void checkAtEnd(Object subject, BooleanSupplier intact) {
    checks.add(new Check(subject.getClass(), intact));
  }

  /** Checks at the end that an object which has been hashed by now has kept its hash. */
  public void watchHash(Object holder, Object key) {
    int hash = key.hashCode();
    checkAtEnd(holder, () -> key.hashCode() == hash);
  }

  /** For a set or map that we cannot refill: its keys must have been finished enough to place. */
  public void watchKeys(@Nullable Object built) {
    // The wrappers of Collections hold an ordinary collection, which looks after itself.
    if (!seen || built == null || built.getClass().getName().startsWith("java.util.Collections$")) {
      return;
    }
    Set<?> keys = keysOf(built);
    if (keys instanceof SortedSet) {
      checkAtEnd(built, () -> findsItsKeys(keys, Integer.MAX_VALUE));
    } else if (keys != null) {
      for (Object key : keys) {
        if (key != null) {
          watchHash(built, key);
        }
      }
    }
  }

  public static @Nullable Set<?> keysOf(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.keySet();
    }
    return value instanceof Set<?> set ? set : null;
  }

  public static boolean findsItsKeys(Set<?> keys, int atMost) {
    Iterator<?> all = keys.iterator();
    for (int i = 0; i < atMost && all.hasNext(); i++) {
      if (!keys.contains(all.next())) {
        return false;
      }
    }
    return true;
  }

  /** A repair can change a hash that another collection relied on, hence the rounds. */
  public void finish() {
    for (int round = 1; !checks.isEmpty(); round++) {
      Check broken = null;
      for (Check check : checks) {
        if (!check.intact.getAsBoolean()) {
          broken = check;
        }
      }
      if (broken == null) {
        return;
      }
      if (round == REPAIR_ROUNDS) {
        String problem =
            " with a " + broken.type.getTypeName() + " that would not find its own content again";
        throw new RefusedValueException(problem, seen ? FIX : "Use a collection of the JDK");
      }
    }
  }
}
