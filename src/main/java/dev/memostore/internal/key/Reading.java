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

  final KeyFunctions functions;
  private final Snapshot[] snapshots;

  Reading(
      Field field,
      byte[] bytes,
      List<Class<?>> types,
      boolean repeatable,
      List<Snapshot> snapshots,
      KeyFunctions functions) {
    this.field = field;
    this.bytes = bytes;
    this.types = types;
    this.repeatable = repeatable;
    this.snapshots = snapshots.toArray(new Snapshot[0]);
    this.functions = functions;
  }

  boolean canChange() {
    return !repeatable || snapshots.length > 0;
  }

  /** Whether the bytes are still right. */
  boolean holds() {
    try {
      for (Snapshot snapshot : snapshots) {
        if (!snapshot.holds()) {
          return false;
        }
      }
      return repeatable;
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
