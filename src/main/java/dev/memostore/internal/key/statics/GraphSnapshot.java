package dev.memostore.internal.key.statics;

import dev.memostore.NotKey;
import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.key.encoding.MemberAccess;
import dev.memostore.internal.key.shape.KeyShapes;
import dev.memostore.internal.library.Libraries;
import dev.memostore.internal.reflect.Jdk;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What some objects and all below them held, by reflection and nearest first. It tells quickly
 * whether they need keying again.
 */
final class GraphSnapshot {
  /**
   * How many fields and members of a setting are compared on every call. It bounds what a hit
   * costs.
   */
  static final int MOST_WATCHED = 10_000;

  private static final ClassValue<List<Field>> FIELDS =
      new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
          List<Field> fields = new ArrayList<>();
          for (Class<?> level = type; !Jdk.owns(level); level = level.getSuperclass()) {
            for (Field field : level.getDeclaredFields()) {
              if (!Modifier.isStatic(field.getModifiers())
                  && !field.isAnnotationPresent(NotKey.class)
                  && !Libraries.any(
                      library ->
                          library.isDerived(field)
                              || library.countsAsNull(field)
                              || library.isOutlet(field))
                  && field.trySetAccessible()) {
                fields.add(field);
              }
            }
          }
          return fields;
        }
      };

  private final List<ValueSnapshot> snapshots = new ArrayList<>();
  private final Set<GraphSnapshot> others = new HashSet<>(0);
  private boolean isComplete = true;

  /** Of these objects, and of what the static field holds if one is given. */
  GraphSnapshot(@Nullable Field field, List<Object> roots) {
    this(field, roots, MOST_WATCHED, any -> true, new IdentityHashMap<>());
  }

  /**
   * {@code taken} tells which snapshot has each object. This one refers to those, and adds its own.
   */
  GraphSnapshot(
      @Nullable Field field,
      List<Object> roots,
      int mostWatched,
      Predicate<Field> counts,
      IdentityHashMap<Object, GraphSnapshot> taken) {
    Deque<Object> pending = new ArrayDeque<>(roots);

    try {
      if (field != null) {
        watch(field, null, pending);
      }
      for (int budget = mostWatched; budget > 0 && !pending.isEmpty(); ) {
        Object next = pending.pop();
        GraphSnapshot owner = taken.get(next);
        if (owner == null) {
          boolean isThreadBound =
              ThreadBound.isReadable(next.getClass())
                  || (ThreadBound.isOne(next) && roots.contains(next));
          int cost =
              isThreadBound
                  ? watchThreadBound(next, pending)
                  : visit(next, budget, counts, pending);
          budget -= cost;
          if (cost > 0) {
            taken.put(next, this);
          }
        } else if (owner != this) {
          others.add(owner);
        }
      }
    } catch (RuntimeException | LinkageError changedMeanwhile) {
      isComplete = false;
    }
  }

  /** Returns what comparing the object will cost. */
  private int visit(Object value, int budget, Predicate<Field> counts, Deque<Object> pending) {
    Class<?> type = value.getClass();
    if (value instanceof String || value instanceof Enum<?> || value instanceof Class<?>) {
      return 0;
    }

    if (StaticKinds.isInert(type) || KeyShapes.handleOf(type) != null) {
      return 0;
    }
    if (StaticKinds.isContainer(value)
        || StaticKinds.isMutableValue(value)
        || StaticKinds.inheritsMembers(value)) {
      int size = ValueSnapshot.sizeOf(value);
      snapshots.add(size > budget ? ValueSnapshot.ofSize(value) : ValueSnapshot.ofContent(value));
      if (size <= budget && !StaticKinds.isMutableValue(value)) {
        addAll(ValueSnapshot.partsOf(value), pending);
      }
      return size > budget ? 1 : 1 + size;
    } else if (Jdk.owns(type)) {
      ValueSnapshot state = ValueSnapshot.ofHiddenState(value);
      if (state != null) {
        snapshots.add(state);
      }
      return state == null ? 0 : 1;
    }
    List<Field> fields = ReachableCode.counts(type) ? FIELDS.get(type) : List.of();
    for (Field field : fields) {
      if (counts.test(field)) {
        watch(field, value, pending);
      }
    }
    return fields.size();
  }

  private int watchThreadBound(Object variable, Deque<Object> pending) {
    snapshots.add(ValueSnapshot.ofContent(variable));
    addAll(ValueSnapshot.partsOf(variable), pending);
    return 1;
  }

  private void watch(Field field, @Nullable Object owner, Deque<Object> pending) {
    Object held = MemberAccess.read(field, owner);
    if (!Modifier.isFinal(field.getModifiers())) {
      snapshots.add(ValueSnapshot.ofField(field, owner, held));
    }
    if (held != null && !field.getType().isPrimitive()) {
      pending.add(held);
    }
  }

  private static void addAll(@Nullable Object[] parts, Deque<Object> pending) {
    for (Object part : parts) {
      if (part != null) {
        pending.add(part);
      }
    }
  }

  boolean holds() {
    return isComplete && ValueSnapshot.allHold(snapshots);
  }

  /** As {@link #holds}, with those that it refers to. {@code checked} has the answers so far. */
  boolean holdsWithOthers(Map<Object, Boolean> checked) {
    Set<GraphSnapshot> met = new HashSet<>(List.of(this));
    for (Deque<GraphSnapshot> pending = new ArrayDeque<>(met); !pending.isEmpty(); ) {
      GraphSnapshot next = pending.pop();
      Boolean known = checked.get(next);
      if (known == null ? !next.holds() : !known) {
        checked.put(next, false);
        checked.put(this, false);
        return false;
      } else if (known == null) {
        next.others.stream().filter(met::add).forEach(pending::add);
      }
    }
    met.forEach(snapshot -> checked.put(snapshot, true));
    return true;
  }

  /** Approximate heap bytes. */
  int weight() {
    return 64 * snapshots.size();
  }
}
