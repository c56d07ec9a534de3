package dev.memostore.internal.key;

import java.lang.reflect.Field;
import java.util.List;

/** What a static setting held when it was read, and how that is written in a key. */
final class Reading {
  final Field field;

  /** Its name and value, or nothing if it does not count. */
  final byte[] bytes;

  /** The classes in the value. */
  final List<Class<?>> types;

  /** Whether the same value always gives the same bytes: it holds no file, lambda or the like. */
  final boolean repeatable;

  final List<Live> live;
  final KeyFunctions functions;
  private final boolean isReusable;
  private final Snapshot[] snapshots;

  /** A value in it that may be written differently next time, and how it was written. */
  static final class Live {
    final Object value;
    final boolean byName;
    final byte[] bytes;

    Live(Object value, boolean byName, byte[] bytes) {
      this.value = value;
      this.byName = byName;
      this.bytes = bytes;
    }
  }

  /** It {@code isReusable} if the snapshots and the live values cover all that can change. */
  Reading(
      Field field,
      byte[] bytes,
      List<Class<?>> types,
      List<Snapshot> snapshots,
      List<Live> live,
      boolean isReusable,
      KeyFunctions functions) {
    this.field = field;
    this.bytes = bytes;
    this.types = types;
    this.isReusable = isReusable;
    this.repeatable = isReusable && live.isEmpty();
    this.snapshots = snapshots.toArray(new Snapshot[0]);
    this.live = List.copyOf(live);
    this.functions = functions;
  }

  boolean canChange() {
    return !repeatable || snapshots.length > 0;
  }

  /** Whether the bytes are still right. */
  boolean holds() {
    return repeatable && holdsButForLiveValues();
  }

  boolean holdsButForLiveValues() {
    try {
      for (Snapshot snapshot : snapshots) {
        if (!snapshot.holds()) {
          return false;
        }
      }
      return isReusable;
    } catch (RuntimeException changedMeanwhile) {
      return false;
    }
  }

  /** Approximate heap bytes. */
  int weight() {
    int weight = 128;
    for (Snapshot snapshot : snapshots) {
      weight += snapshot.weight;
    }
    return weight;
  }
}
