package dev.memostore.internal.key;

import dev.memostore.internal.code.ReachableCode;
import dev.memostore.internal.entry.KeyContext;
import dev.memostore.internal.key.statics.SettingReading;
import dev.memostore.internal.key.walk.KeyFunctions;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A context and what it was derived from. Shared by all the calls that have it. */
final class ResolvedContext {
  final KeyContext context;
  final int contextHash;

  /** The code that counts; null with {@code trackCode(false)}. */
  final @Nullable ReachableCode tracked;

  /** All the code, tracked or not, which decides the fields of {@code this} that count. */
  final ReachableCode all;

  /** The digest that {@link #tracked} had. It changes with a resource that the code names. */
  private final byte @Nullable [] digest;

  final @Nullable String untracked;
  final KeyFunctions functions;

  /** All of its settings. */
  final List<SettingReading> readings;

  /** Those that can change. */
  final SettingReading[] watched;

  /** The readings on the way to it that hold objects which the function may change as it runs. */
  final List<SettingReading> tolerant;

  private boolean isWeighed;

  ResolvedContext(
      KeyContext context,
      @Nullable ReachableCode tracked,
      byte @Nullable [] digest,
      ReachableCode all,
      @Nullable String untracked,
      KeyFunctions functions,
      List<SettingReading> readings,
      List<SettingReading> tolerant) {
    this.tolerant = tolerant;
    this.context = context;
    this.contextHash = context.hashCode();
    this.tracked = tracked;
    this.digest = digest;
    this.all = all;
    this.untracked = untracked;
    this.functions = functions;
    this.readings = readings;
    List<SettingReading> changeable = new ArrayList<>();
    for (SettingReading reading : readings) {
      if (reading.canChange()) {
        changeable.add(reading);
      }
    }
    this.watched = changeable.toArray(new SettingReading[0]);
  }

  /** Approximate heap bytes the first time, and then zero: the others share them. */
  int takeWeight() {
    if (isWeighed) {
      return 0;
    }
    isWeighed = true;
    int weight = 160;
    for (SettingReading reading : watched) {
      weight += reading.weight();
    }
    return weight;
  }

  /** Whether {@link #holds} can ever be true. */
  boolean isRepeatable() {
    for (SettingReading reading : watched) {
      if (!reading.repeatable) {
        return false;
      }
    }
    return true;
  }

  /** Whether the code and the settings are as they were. */
  boolean holds() {
    if (tracked != null && !Arrays.equals(tracked.digest(), digest)) {
      return false;
    }
    for (SettingReading reading : watched) {
      if (!reading.holds()) {
        return false;
      }
    }
    return true;
  }

  /**
   * Whether it counts every setting as the other does. It may not if it has more code, since that
   * may seem to change one.
   *
   * @param fuller the fields of which this one counts more
   */
  boolean covers(ResolvedContext other, Set<Field> fuller) {
    Map<Field, byte[]> own = new HashMap<>();
    readings.forEach(reading -> own.put(reading.field, reading.bytes));
    for (SettingReading wanted : other.readings) {
      byte[] bytes = own.getOrDefault(wanted.field, new byte[0]);
      boolean isFuller = fuller.contains(wanted.field) && bytes.length > 0;
      if (wanted.bytes.length > 0 && !isFuller && !Arrays.equals(bytes, wanted.bytes)) {
        return false;
      }
    }
    return true;
  }
}
