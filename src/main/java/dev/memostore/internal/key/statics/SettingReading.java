package dev.memostore.internal.key.statics;

import dev.memostore.internal.key.walk.KeyFunctions;
import java.lang.reflect.Field;
import java.util.List;

/** What a static setting held when it was read, and how that is written in a key. */
public final class SettingReading {
  public final Field field;

  /** Its name and value, or nothing if it does not count. */
  public final byte[] bytes;

  /** The classes in the value. */
  final List<Class<?>> types;

  /** Whether the same value always gives the same bytes: it holds no file, lambda or the like. */
  public final boolean repeatable;

  final List<Live> live;
  final KeyFunctions functions;
  private final boolean isReusable;
  private final ValueSnapshot[] snapshots;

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
  SettingReading(
      Field field,
      byte[] bytes,
      List<Class<?>> types,
      List<ValueSnapshot> snapshots,
      List<Live> live,
      boolean isReusable,
      KeyFunctions functions) {
    this.field = field;
    this.bytes = bytes;
    this.types = types;
    this.isReusable = isReusable;
    this.repeatable = isReusable && live.isEmpty();
    this.snapshots = snapshots.toArray(new ValueSnapshot[0]);
    this.live = List.copyOf(live);
    this.functions = functions;
  }

  public boolean canChange() {
    return !repeatable || snapshots.length > 0;
  }

  /** Whether the bytes are still right. */
  public boolean holds() {
    return repeatable && holdsButForLiveValues();
  }

  boolean holdsButForLiveValues() {
    try {
      for (ValueSnapshot snapshot : snapshots) {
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
  public int weight() {
    int weight = 128;
    for (ValueSnapshot snapshot : snapshots) {
      weight += snapshot.weight;
    }
    return weight;
  }
}
