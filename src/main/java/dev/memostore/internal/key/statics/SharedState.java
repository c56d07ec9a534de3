package dev.memostore.internal.key.statics;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.walk.KeyScope;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * A static variable or container that memoized code both uses and changes: a cache, or settings
 * that it gives defaults. It counts as other code last left it. What computations do to it is
 * ignored, since that is how the next call finds it in a run where they hit.
 */
final class SharedState implements SettingReading.Shared {
  /** Larger containers are compared by their size. */
  private static final int MOST_WATCHED = 256;

  /**
   * By the holder's identity, and the field's name. Softly, since each leads back to its holder.
   */
  private static final Cache<Object, Map<String, SharedState>> BY_HOLDER =
      Caffeine.newBuilder().executor(Runnable::run).weakKeys().softValues().build();

  /** Null if it is the holder's content. */
  private final @Nullable Field field;

  private final Object holder;

  /** Keeps the table from forgetting it while a key refers to it. */
  @SuppressWarnings("UnusedVariable")
  private final Object inTable;

  /** Whether some function adds keys to it that depend on data. */
  private volatile boolean isCache;

  private volatile int runningComputations;

  /** Null until it is first read. */
  private volatile @Nullable List<ValueSnapshot> asLeft;

  /** If it was left as a map: the keys and values in turn, or none if it was large. */
  private @Nullable Object @Nullable [] entriesLeft;

  private int sizeLeft;

  private volatile byte @Nullable [] digest;

  private SharedState(@Nullable Field field, Object holder, Object inTable) {
    this.field = field;
    this.holder = holder;
    this.inTable = inTable;
  }

  static SharedState ofField(Field field, @Nullable Object owner) {
    return of(field, owner == null ? field.getDeclaringClass() : owner);
  }

  static SharedState ofContent(Object container, boolean isCache) {
    SharedState state = of(null, container);
    if (isCache) {
      state.isCache = true;
    }
    return state;
  }

  private static SharedState of(@Nullable Field field, Object holder) {
    Map<String, SharedState> states = BY_HOLDER.get(holder, none -> new ConcurrentHashMap<>());
    return states.computeIfAbsent(
        field == null ? "" : field.getName(), none -> new SharedState(field, holder, states));
  }

  /** Of the value that counts now; null if that is blank. */
  synchronized byte @Nullable [] read(KeyScope scope) {
    if (!acceptGrowth()) {
      try {
        digest = PlainData.digestOf(value(), scope);
        takeAsLeft();
      } catch (RuntimeException changedMeanwhile) {
        // A thread outside any computation is at work on it, so it has no one value.
      }
    }
    return digest;
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // A new reading makes a new array.
  public boolean stillCountsAs(byte @Nullable [] earlier) {
    return (isAsLeft() || acceptGrowth()) && digest == earlier;
  }

  @Override
  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  public synchronized void begin() {
    runningComputations++;
  }

  @Override
  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  public synchronized void end() {
    try {
      if (runningComputations == 1) {
        takeAsLeft();
      }
    } catch (RuntimeException changedMeanwhile) {
      // The next call reads it again.
    } finally {
      runningComputations--;
    }
  }

  private boolean isAsLeft() {
    List<ValueSnapshot> snapshots = asLeft;
    return snapshots != null && (runningComputations > 0 || ValueSnapshot.allHold(snapshots));
  }

  /** Whether the digest stands. Keys that other code adds to a cache are no change. */
  private synchronized boolean acceptGrowth() {
    try {
      if (isAsLeft()) {
        return true;
      } else if (hasOnlyGrown()) {
        takeAsLeft();
        return true;
      }
      return false;
    } catch (RuntimeException changedMeanwhile) {
      return true;
    }
  }

  private boolean hasOnlyGrown() {
    @Nullable Object[] before = entriesLeft;
    if (!isCache
        || before == null
        || !(value() instanceof Map<?, ?> map)
        || map.size() < sizeLeft) {
      return false;
    }
    // Not by get, which would run the user's hashCode and reorder a map that is in access order.
    IdentityHashMap<@Nullable Object, @Nullable Object> now = new IdentityHashMap<>();
    if (before.length > 0) {
      map.forEach(now::put);
    }
    for (int i = 0; i < before.length; i += 2) {
      if (!now.containsKey(before[i]) || !isSame(now.get(before[i]), before[i + 1])) {
        return false;
      }
    }
    return true;
  }

  @SuppressWarnings("ReferenceEquality") // No equals of the user's runs.
  private static boolean isSame(@Nullable Object one, @Nullable Object other) {
    return one == other;
  }

  private void takeAsLeft() {
    List<ValueSnapshot> snapshots = new ArrayList<>(2);
    Object value = value();
    if (field != null) {
      snapshots.add(ValueSnapshot.ofField(field, holder, value));
    }
    entriesLeft = null;
    if (value != null && (StaticKinds.isContainer(value) || StaticKinds.isMutableValue(value))) {
      sizeLeft = ValueSnapshot.sizeOf(value);
      boolean isSmall = sizeLeft <= MOST_WATCHED;
      snapshots.add(isSmall ? ValueSnapshot.ofContent(value) : ValueSnapshot.ofSize(value));
      if (value instanceof Map<?, ?> && field == null) {
        entriesLeft = isSmall ? ValueSnapshot.partsOf(value) : new Object[0];
      }
    }
    asLeft = snapshots;
  }

  private @Nullable Object value() {
    return field == null ? holder : MemberAccess.read(field, holder);
  }
}
